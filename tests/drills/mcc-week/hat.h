#include <stdint.h>

// One assertion of chip select. Returns whether the HAT is scanning.
int hat_transfer(const uint8_t *sent, uint8_t *received, int length);

void hat_pass(int milliseconds);
