"""Tells the kernel that its clock has no error, as chrony or ntpd does once it has heard a time server."""
import ctypes

ADJ_MAXERROR = 0x04
ADJ_STATUS = 0x10

# A struct timex begins with what is to be set. The values stay zero.
request = (ctypes.c_long * 32)(ADJ_MAXERROR | ADJ_STATUS)
if ctypes.CDLL(None).adjtimex(request) < 0:
    raise SystemExit("The kernel refused.")
