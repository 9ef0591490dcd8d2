PRODUCT_SHIPPING_API_LEVEL := 33

PRODUCT_COPY_FILES += \
    $(LOCAL_PATH)/rootdir/board.rc:$(TARGET_COPY_OUT_VENDOR)/etc/init/hw/init.phone.rc \
    device/acme/phone/rootdir/ueventd.phone.rc:$(TARGET_COPY_OUT_VENDOR)/etc/ueventd.rc

ifeq ($(ACME_DUAL_SIM),true)
PRODUCT_COPY_FILES += $(DEVICE_PATH)/rootdir/dual_sim.rc:vendor/etc/init/dual_sim.rc
else
PRODUCT_COPY_FILES += $(DEVICE_PATH)/rootdir/single_sim.rc:vendor/etc/init/single_sim.rc
endif

PRODUCT_PACKAGES += init.phone.usb.rc lights.acme
