// An MCC 128 that never fails, on a patient who never changes: 1 kHz, the 5 V range, and the four usual inputs.
// The tests' own emulator is the thorough one.
#include "hat.h"

#include <math.h>
#include <string.h>

enum { frame_start = 0xDB, header_bytes = 5, inputs = 4, beat_ms = 830 };
enum { scan_start = 0x11, scan_status = 0x12, scan_data = 0x13, scan_stop = 0x14, identify = 0x41 };
enum { running_and_triggered = 0x05 };

static uint8_t reply[8192];
static int reply_length, reply_read, is_scanning;
static long samples_taken, samples_read;
static uint16_t beat[beat_ms][inputs];

static double hump(double ms, double peak_ms, double width_ms) { return exp(-pow((ms - peak_ms) / width_ms, 2)); }

__attribute__((constructor)) static void draw_beat(void)
{
    for (int ms = 0; ms < beat_ms; ms++)
    {
        double pulse = hump(ms, 170, 70) + 0.45 * hump(ms, 400, 130);
        double volts[inputs] = {2.4 + 0.3 * pulse, 1.5 + 0.4 * pulse, 1.3 - 0.01 * pulse, 1.2 + 0.02 * pulse};
        for (int input = 0; input < inputs; input++)
            beat[ms][input] = 65535 - (volts[input] + 5) / 10 * 65536;
    }
}

static void put(long value, int bytes)
{
    memcpy(reply + reply_length, &value, bytes);
    reply_length += bytes;
}

static void put_samples(int count)
{
    static uint32_t noise = 1;
    for (; count > 0; count--, samples_read++)
    {
        noise = noise * 1664525 + 1013904223;
        put(beat[samples_read / inputs % beat_ms][samples_read % inputs] + (noise >> 29), 2);
    }
}

static void obey(const uint8_t *command)
{
    reply_read = 0;
    reply_length = header_bytes;
    switch (command[1])
    {
    case identify:
        put(0x01030146, 4);
        break;
    case scan_start:
    case scan_stop:
        is_scanning = command[1] == scan_start;
        samples_taken = samples_read = 0;
        break;
    case scan_status:
        put(running_and_triggered, 1);
        put(samples_taken - samples_read, 3);
        put(samples_taken - samples_read, 3);
        break;
    case scan_data:
        put_samples(command[4] | command[5] << 8);
        break;
    }

    int payload_bytes = reply_length - header_bytes;
    memcpy(reply, (uint8_t[]){frame_start, command[1], 0, payload_bytes & 0xFF, payload_bytes >> 8}, header_bytes);
}

int hat_transfer(const uint8_t *sent, uint8_t *received, int length)
{
    if (sent[0] == frame_start)
    {
        obey(sent);
        return is_scanning;
    }

    for (int i = 0; i < length; i++)
        received[i] = reply_read < reply_length ? reply[reply_read++] : 0;
    return is_scanning;
}

void hat_pass(int milliseconds) { samples_taken += milliseconds * inputs; }
