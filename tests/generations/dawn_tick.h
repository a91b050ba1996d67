// Programs for Dawn are built here with the standard webgpu.h. Dawn's own declares this too.
struct WGPUDeviceImpl;
void wgpuDeviceTick(struct WGPUDeviceImpl *device);
