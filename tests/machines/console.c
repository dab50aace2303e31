// console.exe EVENT FILE COMMAND: starts a command, and once FILE exists gives it a console event as
// Windows does, on a new thread of its own. Exits with the command's status.

#include <windows.h>
#include <stdlib.h>

int main(int count, char **arguments) {
    STARTUPINFOA startup = {.cb = sizeof startup};
    PROCESS_INFORMATION child;
    if (count != 4 || !CreateProcessA(NULL, arguments[3], NULL, NULL, TRUE, 0, NULL, NULL, &startup, &child)) return 99;
    while (GetFileAttributesA(arguments[2]) == INVALID_FILE_ATTRIBUTES
           && WaitForSingleObject(child.hProcess, 10) == WAIT_TIMEOUT) {}

    DWORD_PTR event = atoi(arguments[1]);
    void *deliver = GetProcAddress(GetModuleHandleA("kernelbase.dll"), "CtrlRoutine");
    HANDLE handler = CreateRemoteThread(child.hProcess, NULL, 0, deliver, (void *)event, 0, NULL);
    // A closing console ends the process as soon as its handler returns, or after five seconds.
    if (event == CTRL_CLOSE_EVENT) WaitForSingleObject(handler, 5000);
    else WaitForSingleObject(child.hProcess, 60000);
    if (WaitForSingleObject(child.hProcess, 20) == WAIT_TIMEOUT) TerminateProcess(child.hProcess, 98);

    DWORD status;
    GetExitCodeProcess(child.hProcess, &status);
    return status;
}
