// Stands in for the kernel of a Raspberry Pi with an MCC 128, so that the chair's real executable, its GPIO library
// and libgpiod run unchanged on any machine. It answers their ioctl calls, and shortens the sampling thread's sleeps.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <linux/spi/spidev.h>
#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "hat.h"

enum { poll_ms = 50, polls_per_sleep = 20 };

static __thread int is_sampling_thread;

static int answer_gpio(unsigned long request, void *argument)
{
    switch (request)
    {
    case GPIO_GET_CHIPINFO_IOCTL:
        *(struct gpiochip_info *)argument = (struct gpiochip_info){"gpiochip0", "pinctrl-bcm2711", 58};
        return 0;
    case GPIO_V2_GET_LINE_IOCTL:
        ((struct gpio_v2_line_request *)argument)->fd = open("/dev/null", O_RDONLY | O_CLOEXEC);
        return 0;
    case GPIO_V2_GET_LINEINFO_IOCTL:
        ((struct gpio_v2_line_info *)argument)->flags = GPIO_V2_LINE_FLAG_INPUT;
        return 0;
    case GPIO_V2_LINE_GET_VALUES_IOCTL:
        // High, like a button that nobody presses.
        ((struct gpio_v2_line_values *)argument)->bits = ~0ULL;
        return 0;
    default:
        return 0;
    }
}

static int answer_spi(unsigned long request, struct spi_ioc_transfer *transfer)
{
    if (request != SPI_IOC_MESSAGE(1))
        return 0;

    is_sampling_thread = hat_transfer((uint8_t *)transfer->tx_buf, (uint8_t *)transfer->rx_buf, transfer->len);
    return transfer->len;
}

int ioctl(int descriptor, unsigned long request, void *argument)
{
    if (_IOC_TYPE(request) == _IOC_TYPE(GPIO_GET_CHIPINFO_IOCTL))
        return answer_gpio(request, argument);
    if (_IOC_TYPE(request) == SPI_IOC_MAGIC)
        return answer_spi(request, argument);
    return syscall(SYS_ioctl, descriptor, request, argument);
}

// Thread.Sleep comes here. The HAT's clock moves on by the driver's whole pause, so the driver makes as many exchanges
// for each sample as it would on a board.
int pthread_cond_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex, const struct timespec *until)
{
    static int (*real_wait)(pthread_cond_t *, pthread_mutex_t *, const struct timespec *);
    static unsigned polls;
    if (!real_wait)
        real_wait = dlsym(RTLD_NEXT, "pthread_cond_timedwait");
    if (!is_sampling_thread)
        return real_wait(condition, mutex, until);

    // The HAT's time must pass only while the chair has nothing else to do. At 200 times real time, a busy moment on
    // this computer would otherwise be a minute's stall to the chair.
    if (sched_getscheduler(0) != SCHED_IDLE)
        sched_setscheduler(0, SCHED_IDLE, &(struct sched_param){0});

    hat_pass(poll_ms);
    if (++polls % polls_per_sleep == 0)
        usleep(polls_per_sleep * poll_ms * 1000 / atoi(getenv("SPEED")));
    return ETIMEDOUT;
}
