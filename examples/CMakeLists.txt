rc_plugin(boot_timer boot_timer.c)
