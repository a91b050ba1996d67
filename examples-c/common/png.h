// Writes a picture as an uncompressed PNG, so that the examples need no library. For C99 and C++11.
#ifndef EXAMPLES_PNG_H
#define EXAMPLES_PNG_H

#include <stdint.h>
#include <stdio.h>

#include "check.h"

typedef struct png_writer {
    FILE *file;
    uint32_t crc;              // of the chunk so far
    uint32_t adler_a, adler_b; // of the rows so far
} png_writer;

static inline void png_put(png_writer *png, const void *data, size_t size) {
    for (size_t i = 0; i < size; i++) {
        png->crc ^= ((const uint8_t *)data)[i];
        for (int bit = 0; bit < 8; bit++) png->crc = png->crc >> 1 ^ (png->crc & 1) * 0xedb88320u;
    }
    fwrite(data, 1, size, png->file);
}

static inline void png_put_u32(png_writer *png, uint32_t value) {
    uint8_t bytes[4];
    for (int i = 0; i < 4; i++) bytes[i] = (uint8_t)(value >> (24 - 8 * i));
    png_put(png, bytes, 4);
}

static inline void png_put_row_bytes(png_writer *png, const uint8_t *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        png->adler_a = (png->adler_a + bytes[i]) % 65521;
        png->adler_b = (png->adler_b + png->adler_a) % 65521;
    }
    png_put(png, bytes, size);
}

static inline void png_begin_chunk(png_writer *png, const char *type, uint32_t size) {
    png_put_u32(png, size);
    png->crc = 0xffffffffu;
    png_put(png, type, 4);
}

static inline void png_end_chunk(png_writer *png) { png_put_u32(png, ~png->crc); }

// `rgba` has four bytes a pixel, top row first, with no padding. Ends the program on failure.
static inline void write_png(const char *path, const void *rgba, uint32_t width, uint32_t height) {
    const uint32_t row_size = 1 + 4 * width; // a filter byte, then the pixels
    REQUIRE(width > 0 && height > 0 && row_size <= 0xffff);
    png_writer png = {fopen(path, "wb"), 0, 1, 0};
    if (!png.file) {
        perror(path);
        exit(EXIT_FAILURE);
    }
    png_put(&png, "\x89PNG\r\n\x1a\n", 8);

    png_begin_chunk(&png, "IHDR", 13);
    png_put_u32(&png, width);
    png_put_u32(&png, height);
    png_put(&png, "\x08\x06\0\0\0", 5); // 8 bits a channel, RGBA, not interlaced
    png_end_chunk(&png);

    // A zlib stream, with one stored block for each row.
    png_begin_chunk(&png, "IDAT", 2 + height * (5 + row_size) + 4);
    png_put(&png, "\x78\x01", 2);
    for (uint32_t y = 0; y < height; y++) {
        const uint8_t low = (uint8_t)row_size, high = (uint8_t)(row_size >> 8), no_filter = 0;
        const uint8_t block[5] = {(uint8_t)(y + 1 == height), low, high, (uint8_t)~low,
                                  (uint8_t)~high};
        png_put(&png, block, 5);
        png_put_row_bytes(&png, &no_filter, 1);
        png_put_row_bytes(&png, (const uint8_t *)rgba + (size_t)y * width * 4, (size_t)width * 4);
    }
    png_put_u32(&png, png.adler_b << 16 | png.adler_a);
    png_end_chunk(&png);

    png_begin_chunk(&png, "IEND", 0);
    png_end_chunk(&png);
    REQUIRE(!ferror(png.file) && fclose(png.file) == 0);
}

#endif
