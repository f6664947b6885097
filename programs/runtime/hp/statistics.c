/* Pausing and closing the statistics of `ta.log`. */
#include "../system/device.h"

static inline void set_statistics(enum host_statistics state) {
  if (has_host()) __HOST.statistics = state;
}

void sim_ta_enable(void) { set_statistics(HOST_COUNTING); }
void sim_ta_disable(void) { set_statistics(HOST_PAUSED); }
void sim_ta_finish(void) { set_statistics(HOST_FINISHED); }
