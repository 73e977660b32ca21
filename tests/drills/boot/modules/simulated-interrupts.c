// gpio-sim needs irq_sim.c, which is written to be built into the kernel. A module may not call irq_to_desc.
#include <linux/irq.h>
#include <linux/module.h>

#define irq_to_desc(number) irq_data_to_desc(irq_get_irq_data(number))
#include "irq_sim.c"

MODULE_DESCRIPTION("The kernel's interrupt simulator");
MODULE_LICENSE("GPL");
