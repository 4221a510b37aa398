# SPDX-License-Identifier: GPL-2.0-or-later
# A real nginx as a remote cache, set up as the manual says, for tests and benchmarks.

# start_nginx FOLDER [TOKEN]: serves FOLDER/store at $REMOTE, and notes each request in FOLDER/requests.
# NGINX_PAGE names another page of the manual, and NGINX_WORKERS asks for several processes.
start_nginx() {
    local port
    mkdir -p "$1/store"
    port=$(/usr/bin/python3 -c 'import socket; print(socket.create_server(("127.0.0.1", 0)).getsockname()[1])')
    {
        [[ ${NGINX_WORKERS-} ]] && echo "worker_processes $NGINX_WORKERS;" || echo 'master_process off;'
        ((EUID)) || echo "user root $(id -gn);"
        echo "daemon off; pid $1/pid; events {} http {"
        echo "log_format short '\$request_method \$uri \$status'; access_log $1/requests short;"
        printf "%s_temp_path $1/temp;\n" client_body proxy fastcgi uwsgi scgi
        sed -n '/^```nginx/,/^```$/{/```/!p}' "$PROJECT/docs/guides/${NGINX_PAGE:-remote-cache}.md" |
            sed "s|listen 8080|listen 127.0.0.1:$port|; s|/srv/exbuild-[a-z]*|$1/store|; s|CHANGE-THIS-TOKEN|${2-&}|"
        echo '}'
    } >"$1/nginx.conf"
    PATH=$PATH:/usr/sbin nginx -e "$1/errors" -c "$1/nginx.conf" 3>&- &
    SERVER=$! REMOTE=http://127.0.0.1:$port/cache
    export EXBUILD_REMOTE_TOKEN=${2-CHANGE-THIS-TOKEN}
    until [[ -s $1/pid ]]; do kill -0 "$SERVER" && sleep 0.02 || return; done
}

# start_slow_server FOLDER SECONDS [STATUS]: serves FOLDER at $REMOTE, each answer after a delay. With
# a status, that is every answer. It notes each request's Authorization in FOLDER/callers.
start_slow_server() {
    mkdir -p "$1"
    rm -f "$1/port"
    /usr/bin/python3 "$PROJECT/tests/lib/slow_server.py" "$@" 3>&- &
    SERVER=$!
    until [[ -s $1/port ]]; do kill -0 "$SERVER" && sleep 0.02 || return; done
    REMOTE=http://127.0.0.1:$(<"$1/port")/cache
    export REMOTE
}

# start_moody_server FOLDER: serves FOLDER at $REMOTE, with the fault that FOLDER/mood names:
#   large STATUS|cut          for an upload of over 100 kB
#   busy STATUS N [SECONDS]   for all but every Nth request, with that Retry-After
#   endless FILE BYTES        that file is so many bytes a hundred times a second, for ever
start_moody_server() {
    mkdir -p "$1"
    : >"$1/mood"
    /usr/bin/python3 "$PROJECT/tests/lib/moody_server.py" "$1" 3>&- &
    SERVER=$!
    until [[ -s $1/port ]]; do kill -0 "$SERVER" && sleep 0.02 || return; done
    REMOTE=http://127.0.0.1:$(<"$1/port")
}

stop_server() {
    [[ -z ${SERVER-} ]] || { kill "$SERVER" && wait "$SERVER"; } || true
    SERVER=
}
