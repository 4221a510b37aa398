// SPDX-License-Identifier: GPL-2.0-or-later
// The module hamming._bits.
#define PY_SSIZE_T_CLEAN
#include <Python.h>

static PyObject *distance(PyObject *module, PyObject *arguments)
{
	const unsigned char *left;
	const unsigned char *right;
	Py_ssize_t left_length;
	Py_ssize_t right_length;
	(void)module;
	if (!PyArg_ParseTuple(arguments, "y#y#", &left, &left_length, &right, &right_length))
		return NULL;
	if (left_length != right_length)
		return PyErr_Format(PyExc_ValueError, "the lengths differ: %zd and %zd",
		                    left_length, right_length);

	Py_ssize_t bits = 0;
	for (Py_ssize_t i = 0; i < left_length; i++)
		bits += __builtin_popcount(left[i] ^ right[i]);
	return PyLong_FromSsize_t(bits);
}

static PyMethodDef methods[] = {
	{"distance", distance, METH_VARARGS, "Count the bits in which two byte strings differ."},
	{NULL, NULL, 0, NULL},
};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "hamming._bits",
                                 .m_methods = methods};

PyMODINIT_FUNC PyInit__bits(void)
{
	return PyModule_Create(&definition);
}
