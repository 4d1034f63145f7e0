// Preloaded, it hides AES from a program on 64-bit ARM, as on a Raspberry Pi 4. Every processor of
// the emulator has it.

#define _GNU_SOURCE
#include <dlfcn.h>
#include <sys/auxv.h>

unsigned long getauxval(unsigned long type)
{
    unsigned long (*const real)(unsigned long) = dlsym(RTLD_NEXT, "getauxval");
    return type == AT_HWCAP ? real(type) & ~HWCAP_AES : real(type);
}
