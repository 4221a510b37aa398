// SPDX-License-Identifier: GPL-2.0-or-later
// checksums._fletcher. SETUP.cfg defines MODULUS.
#define PY_SSIZE_T_CLEAN
#include <Python.h>

static PyObject *fletcher16(PyObject *module, PyObject *arguments)
{
	const unsigned char *bytes;
	unsigned low = 0, high = 0;
	Py_ssize_t size;

	(void)module;
	if (!PyArg_ParseTuple(arguments, "y#", &bytes, &size))
		return NULL;
	for (Py_ssize_t i = 0; i < size; i++) {
		low = (low + bytes[i]) % MODULUS;
		high = (high + low) % MODULUS;
	}
	return PyLong_FromUnsignedLong(high << 8 | low);
}

static PyMethodDef methods[] = {
	{"fletcher16", fletcher16, METH_VARARGS, "The checksum of some bytes."},
	{0},
};

static struct PyModuleDef definition = {
	PyModuleDef_HEAD_INIT,
	.m_name = "checksums._fletcher",
	.m_methods = methods,
};

PyMODINIT_FUNC PyInit__fletcher(void)
{
	return PyModuleDef_Init(&definition);
}
