/* The two binaries that neither Wine nor the runtime's wheels have. */
#include <windows.h>

#ifdef UNICODE /* python.exe. CPython finds its library and a virtual environment from this file's place. */
extern int Py_Main(int count, wchar_t **arguments);

int wmain(int count, wchar_t **arguments) {
    return Py_Main(count, arguments);
}
#else /* bcryptprimitives.dll, from which Rust's standard library takes random bytes. */
#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(BYTE *buffer, SIZE_T length) {
    return RtlGenRandom(buffer, (ULONG)length);
}
#endif
