// fxc.exe COMPILER.dll ENTRY < SHADER: compiles HLSL as wgpu does for DX12, and prints the processor
// seconds that it took, or the compiler's complaint.

#include <windows.h>
#include <d3dcompiler.h>
#include <stdio.h>

static double processor_seconds(void) {
    FILETIME created, ended, kernel, user;
    GetProcessTimes(GetCurrentProcess(), &created, &ended, &kernel, &user);
    return 1e-7 * ((double)kernel.dwLowDateTime + user.dwLowDateTime);
}

int main(int count, char **arguments) {
    static char source[4 << 20];
    HMODULE library = count == 3 ? LoadLibraryA(arguments[1]) : NULL;
    if (!library) {
        puts("cannot load the compiler");
        return 2;
    }
    pD3DCompile compile = (pD3DCompile)(void *)GetProcAddress(library, "D3DCompile");
    size_t length = fread(source, 1, sizeof source, stdin);
    ID3DBlob *binary = NULL, *complaint = NULL;
    double before = processor_seconds();
    if (FAILED(compile(source, length, "kernel", NULL, NULL, arguments[2], "cs_5_1",
                       D3DCOMPILE_ENABLE_STRICTNESS, 0, &binary, &complaint))) {
        puts(complaint ? (char *)complaint->lpVtbl->GetBufferPointer(complaint) : "refused");
        return 1;
    }
    printf("%.2f\n", processor_seconds() - before);
    return 0;
}
