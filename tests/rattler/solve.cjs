// SPDX-License-Identifier: GPL-2.0-or-later
// solve.cjs CHANNEL SUBDIR REQUEST...: serves a channel on loopback, and solves each request with
// rattler, which is pixi's solver. A request is match specs with ";" between them. Prints a line for
// each: the files to install, sorted, or "unsolvable". $GLIBC is the machine's release of that.
const fs = require("fs"), http = require("http"), path = require("path");
const { simpleSolve } = require("@conda-org/rattler");
const [channel, subdir, ...requests] = process.argv.slice(2);

// This build of rattler knows no virtual packages, so a second channel stands for the machine.
const glibc = { name: "__glibc", version: process.env.GLIBC || "99", build: "0", build_number: 0, depends: [] };
const machine = { "noarch/repodata.json": { packages: { "__glibc-0-0.tar.bz2": glibc } } };

const server = http.createServer((request, response) => {
    const [, kind, ...rest] = decodeURIComponent(request.url).split("/"), name = rest.join("/");
    const file = path.join(channel, name);

    if (kind === "machine" && machine[name]) response.end(JSON.stringify(machine[name]));
    else if (kind === "ours" && fs.existsSync(file)) response.end(fs.readFileSync(file));
    else response.writeHead(404).end();
});

async function solve(base, request) {
    try {
        const found = await simpleSolve(request.split(";"), [`${base}/ours`, `${base}/machine`], [subdir, "noarch"], []);
        return found.filter((one) => one.packageName !== "__glibc").map((one) => one.filename).sort().join(" ");
    } catch (error) {
        if (/Cannot solve the request/.test(error)) return "unsolvable";
        throw error;
    }
}

server.listen(0, "127.0.0.1", async () => {
    for (const request of requests) console.log(await solve(`http://127.0.0.1:${server.address().port}`, request));
    server.close();
    server.closeAllConnections();
});
