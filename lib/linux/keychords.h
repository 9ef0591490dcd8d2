#pragma once

#include <functional>
#include <map>
#include <memory>
#include <set>

#include "support/event_loop.h"

namespace rc::os {

/// Watches the input devices, also those that appear later, for keys that are held together.
class Keychords {
 public:
  using Chord = std::set<int>;
  using Handler = std::function<void(const Chord&)>;

  static Expected<std::unique_ptr<Keychords>> watch(EventLoop& loop, std::set<Chord> chords,
                                                    Handler handler,
                                                    const std::string& directory = "/dev/input");

 private:
  struct Source {
    UniqueFd fd;
    EventLoop::Subscription readable;
  };

  Keychords(EventLoop& loop, std::set<Chord> chords, Handler handler, std::string directory)
      : loop_(loop),
        chords_(std::move(chords)),
        handler_(std::move(handler)),
        directory_(std::move(directory)) {}

  void openNewDevices();
  void readEvents(const std::string& name);
  void keyChanged(int code, bool down);

  EventLoop& loop_;
  std::set<Chord> chords_;
  Handler handler_;
  std::string directory_;
  Source changes_;
  std::map<std::string, Source> devices_;
  Chord held_;
};

}  // namespace rc::os
