// Prints each function that bindcache asks for and the library has, but bc_webgpu_loader does not give.

#define _GNU_SOURCE
#include <dlfcn.h>

#include "common/native.h"

#include <bindcache_webgpu.h>

static void *compare(const char *name, void *userdata) {
    void *exported = dlsym(RTLD_DEFAULT, name);
    if (bc_webgpu_loader(name, userdata) != exported) puts(name);
    return exported;
}

int main(void) {
    CHECK(bc_attach(native_open().device, compare, NULL, NULL));
    return 0;
}
