#include "vm/properties.h"

namespace rc::vm {

using property::Setting;
using property::Status;

/// Names the net.* property that was set last.
constexpr std::string_view kNetChange = "net.change";

property::SetResult Properties::publish(const Setting& setting) {
  const auto published = platform_.publish(setting.name, setting.value);
  if (!published) return property::refuse(Status::SetFailed, published.error().message);
  return {};
}

property::SetResult Properties::apply(const Setting& setting, Origin origin) {
  RC_TRY(generation_.check(setting.name, setting.value));
  RC_TRY(store_.admitsChangeOf(setting.name));
  RC_TRY(contexts_.checkType(setting.name, setting.value));

  if (origin != Origin::File && persistentLoaded_ && generation_.isPersistent(setting.name)) {
    // Room is taken first, or a set that is refused for lack of it would come back after a reboot.
    if (!store_.has(setting.name)) RC_TRY(publish({setting.name, ""}));
    const auto stored = platform_.storePersistent(setting);
    if (!stored && origin == Origin::Client)
      return property::refuse(Status::SetFailed, stored.error().message);
    if (!stored)
      journal_.log(LogLevel::Error, quote(setting.name),
                   " will not outlive this boot: ", stored.error().message);
  }
  if (origin == Origin::Kernel && setting.name.starts_with("ro.boot.") &&
      !image_.dialect().publishesBootParameters()) {
    store_.assign(setting.name, setting.value);  // For init's own use.
  } else if (const bool endsBoot = setting.name == "sys.powerctl";
             !endsBoot || image_.dialect().publishesPowerctl()) {
    // A full area must not keep the device up.
    if (auto published = publish(setting); !published && !endsBoot) return published;
    store_.assign(setting.name, setting.value);
  }
  const Journal::Cause cause(journal_,
                             journal_.record(event::Property{setting.name, setting.value}));
  if (generation_.announcesNetChange() && setting.name.starts_with("net.")) {
    if (setting.name == kNetChange) return {};  // It fires no trigger.
    announce(std::string(kNetChange), setting.name);
  }
  listener_(setting);
  return {};
}

void Properties::announce(const std::string& name, std::string value) {
  if (const auto done = set({name, std::move(value)}); !done) {
    journal_.log(LogLevel::Error, "cannot set ", quote(name), ": ", done.error().reason);
  }
}

void Properties::restore(const Setting& setting, Origin origin) {
  const auto done = apply(setting, origin);
  if (!done && done.error().status != Status::ReadOnly) {
    journal_.log(LogLevel::Warning, "cannot set ", quote(setting.name), ": ", done.error().reason);
  }
}

image::PropertySink Properties::fileSink() {
  return {store_,
          [this](std::string_view name, std::string_view value) {
            restore({std::string(name), std::string(value)});
          },
          [this](const std::string& problem) { journal_.log(LogLevel::Warning, problem); },
          [this](const Setting& setting) { return platform_.checkVendorSetting(setting); },
          {},
          [this](const Setting& setting) {
            const auto typed = contexts_.checkType(setting.name, setting.value);
            return typed ? Expected<void>()
                         : fail("cannot set ", quote(setting.name), ": ", typed.error().reason);
          }};
}

void Properties::loadBoot(std::span<const Setting> given) {
  for (const Setting& setting : given) restore(setting, Origin::Kernel);
  image::loadBootProperties(image_, fileSink());
}

void Properties::loadSystem() { image::loadSystemProperties(image_, fileSink()); }

void Properties::loadPersistent() {
  image::loadLocalProperties(image_, fileSink());
  for (const Setting& setting : platform_.loadPersistent()) restore(setting);
  persistentLoaded_ = true;
  if (image_.dialect().api >= 26) restore({"ro.persistent_properties.ready", "true"});
}

}  // namespace rc::vm
