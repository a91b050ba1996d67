// Loading a library at run time, on Windows and elsewhere.
#ifndef PLATFORMS_LIBRARY_H
#define PLATFORMS_LIBRARY_H

#include <string.h>

#include "common/check.h"

#ifdef _WIN32
#include <windows.h>
typedef HMODULE library;
#define open_library(path) LoadLibraryA(path)
#define close_library(handle) FreeLibrary(handle)
#define find_function(handle, name) GetProcAddress(handle, name)
#else
#include <dlfcn.h>
typedef void *library;
#define open_library(path) dlopen(path, RTLD_NOW)
#define close_library(handle) (dlclose(handle) == 0)
#define find_function(handle, name) dlsym(handle, name)
#endif

// Declares a variable that hides the function `name`, and sets it to the library's.
#define IMPORT(handle, name)                                                      \
    __typeof__(name) *name;                                                       \
    {                                                                             \
        __typeof__(find_function(handle, "")) found = find_function(handle, #name); \
        REQUIRE(found);                                                           \
        memcpy(&name, &found, sizeof found);                                      \
    }

#endif
