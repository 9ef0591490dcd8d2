#pragma once

#include "linux/sink.h"
#include "vm/events.h"

namespace rc::os {

/// Init's log: a line for each event that matters enough.
class Log final : public vm::Observer {
 public:
  /// The kernel's log, which never blocks.
  static Expected<Log> toKernel();
  static Log toStandardError(Sink::WhenFull whenFull, vm::LogLevel threshold);

  void observe(const vm::Event& event) override;
  void setThreshold(vm::LogLevel threshold) { threshold_ = threshold; }

  /// Logs whatever the threshold.
  void write(vm::LogLevel level, std::string_view line);

  /// Writes at once and past the buffer: for a forked child, and for a crash.
  void writeDirectly(std::string_view line) const;

  Sink& sink() { return sink_; }
  int fd() const { return sink_.fd(); }

 private:
  Log(Sink sink, bool isKernel, vm::LogLevel threshold)
      : sink_(std::move(sink)), isKernel_(isKernel), threshold_(threshold) {}

  Sink sink_;
  bool isKernel_;
  vm::LogLevel threshold_;
  Duration time_{};  ///< Of the latest event.
  size_t dropped_ = 0;
};

/// The trace: a JSON line for each event.
class Trace final : public vm::Observer {
 public:
  Trace(UniqueFd file, Sink::WhenFull whenFull);
  static Expected<Trace> create(const std::string& path, Sink::WhenFull whenFull);

  void observe(const vm::Event& event) override;
  Sink& sink() { return sink_; }

  /// Fails if any line has been lost.
  Expected<void> finish();

 private:
  Sink sink_;
  size_t dropped_ = 0;
};

}  // namespace rc::os
