// Preloaded, this makes the installed driver fail in the way that the variable FAULT names.
#include <cstdlib>
#include <cstring>
#include <dlfcn.h>

static bool is(const char *fault) { return !strcmp(getenv("FAULT"), fault); }
#define REAL(function) reinterpret_cast<decltype(&function)>(dlsym(RTLD_NEXT, #function))

static int answer(const void *value, size_t bytes, void *out, size_t *size) {
    if (out) memcpy(out, value, bytes);
    if (size) *size = bytes;
    return 0;
}

extern "C" {
#define RELEASE(function) \
    int function(void *object) { return is("release") ? -5 : REAL(function)(object); }
RELEASE(clReleaseCommandQueue)
RELEASE(clReleaseContext)
RELEASE(clReleaseKernel)
RELEASE(clReleaseMemObject)
RELEASE(clReleaseProgram)

int clGetDeviceInfo(void *device, unsigned topic, size_t room, void *out, size_t *size) {
    static const char version[] = "OpenCL 1.1 Mesa";
    if (is("version") && topic == 0x102F) return answer(version, sizeof version, out, size);
    return REAL(clGetDeviceInfo)(device, topic, room, out, size);
}

int clBuildProgram(void *program, unsigned count, void *devices, char *options, void *a, void *b) {
    return is("build") ? -11 : REAL(clBuildProgram)(program, count, devices, options, a, b);
}

int clGetProgramBuildInfo(void *program, void *device, unsigned topic, size_t room, void *out,
                          size_t *size) {
    static const int failed = -2;
    if (!is("build")) return REAL(clGetProgramBuildInfo)(program, device, topic, room, out, size);
    return topic == 0x1181 ? answer(&failed, sizeof failed, out, size) : answer("", 1, out, size);
}
}
