// console.exe EVENT FILE COMMAND: starts a command, and once FILE exists gives it a console event as
// Windows does, on a new thread of its own. console.exe COMMAND only waits for it.
//
// Prints the command's status. Wine's own cannot be relied on: it kills a process that takes half a
// second to vanish after its exit, as one on a busy machine may.

#include <windows.h>
#include <stdio.h>
#include <stdlib.h>

static void interrupt(HANDLE child, DWORD_PTR event, const char *file) {
    while (GetFileAttributesA(file) == INVALID_FILE_ATTRIBUTES && WaitForSingleObject(child, 10) == WAIT_TIMEOUT) {}

    void *deliver = GetProcAddress(GetModuleHandleA("kernelbase.dll"), "CtrlRoutine");
    HANDLE handler = CreateRemoteThread(child, NULL, 0, deliver, (void *)event, 0, NULL);
    // A closing console ends the process as soon as its handler returns, or after five seconds.
    if (event == CTRL_CLOSE_EVENT) WaitForSingleObject(handler, 5000);
    else WaitForSingleObject(child, 60000);
    if (WaitForSingleObject(child, 20) == WAIT_TIMEOUT) TerminateProcess(child, 98);
}

int main(int count, char **arguments) {
    STARTUPINFOA startup = {.cb = sizeof startup};
    PROCESS_INFORMATION child;
    if (!CreateProcessA(NULL, arguments[count - 1], NULL, NULL, TRUE, 0, NULL, NULL, &startup, &child)) return 99;
    if (count == 4) interrupt(child.hProcess, atoi(arguments[1]), arguments[2]);
    WaitForSingleObject(child.hProcess, INFINITE);

    DWORD status;
    GetExitCodeProcess(child.hProcess, &status);
    printf("[status %lu]\n", status);
    return 0;
}
