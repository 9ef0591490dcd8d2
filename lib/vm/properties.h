#pragma once

#include <functional>

#include "image/image.h"
#include "image/property_files.h"
#include "property/contexts.h"
#include "property/generation.h"
#include "vm/journal.h"
#include "vm/platform.h"

namespace rc::vm {

/// The one way in which a running init sets properties: checked, stored, published, announced.
class Properties {
 public:
  using Listener = std::function<void(const property::Setting&)>;

  Properties(const image::Image& image, const property::Contexts& contexts, Platform& platform,
             Journal& journal, Listener listener)
      : image_(image),
        generation_{image.dialect().api},
        contexts_(contexts),
        platform_(platform),
        journal_(journal),
        listener_(std::move(listener)) {}

  const property::Store& store() const { return store_; }
  property::Generation generation() const { return generation_; }

  /// A script's set takes effect even if it cannot be stored, as in Android. A client's is refused.
  property::SetResult set(const property::Setting& setting) { return apply(setting, Origin::Init); }
  property::SetResult setForClient(const property::Setting& setting) {
    return apply(setting, Origin::Client);
  }

  /// For what init itself announces: nobody can act on a refusal, so it is logged.
  void announce(const std::string& name, std::string value);

  /// `given` goes first, so that its ro.* values stand.
  void loadBoot(std::span<const property::Setting> given);
  void loadSystem();
  /// From here on, persist.* properties are written to the disk.
  void loadPersistent();

 private:
  enum class Origin { Client, Init, Kernel, File };

  property::SetResult apply(const property::Setting& setting, Origin origin);
  property::SetResult publish(const property::Setting& setting);
  void restore(const property::Setting& setting, Origin origin = Origin::File);
  image::PropertySink fileSink();

  const image::Image& image_;
  property::Generation generation_;
  const property::Contexts& contexts_;
  Platform& platform_;
  Journal& journal_;
  Listener listener_;
  property::Store store_;
  bool persistentLoaded_ = false;
};

}  // namespace rc::vm
