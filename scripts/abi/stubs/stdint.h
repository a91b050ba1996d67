/* For header.py, whose parser cannot read the system's headers. It needs only the names of these. */
typedef int uint8_t, uint16_t, uint32_t, uint64_t, int32_t;
#define UINT32_MAX 0xffffffff
#define UINT64_MAX 0xffffffffffffffff
#define SIZE_MAX UINT64_MAX
