#include "linux/log.h"

#include <fcntl.h>
#include <sys/uio.h>

#include <array>
#include <cstdio>

#include "selinux/labels.h"
#include "support/files.h"
#include "support/kernel_log.h"
#include "vm/event_text.h"

namespace rc::os {
namespace {

constexpr size_t kLogCapacity = size_t{256} << 10;
constexpr size_t kTraceCapacity = size_t{16} << 20;

/// The kernel refuses a longer record outright.
constexpr size_t kLongestKernelLine = 900;

iovec part(std::string_view text) { return {const_cast<char*>(text.data()), text.size()}; }

}  // namespace

Expected<Log> Log::toKernel() {
  auto kmsg = openKernelLog();
  if (!kmsg) {
    // Android 6 and 7 open the log before /dev is labelled, and their policy allows only that.
    const selinux::NewFileContext unlabelled("u:object_r:tmpfs:s0");
    kmsg = openKernelLog();
  }
  if (!kmsg) return Failure(kmsg.error());
  return Log(Sink(std::move(*kmsg), Sink::WhenFull::Drop, 0), true, vm::LogLevel::Info);
}

Log Log::toStandardError(Sink::WhenFull whenFull, vm::LogLevel threshold) {
  return {Sink(UniqueFd(::fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 3)), whenFull, kLogCapacity), false,
          threshold};
}

void Log::observe(const vm::Event& event) {
  time_ = event.time;
  if (const vm::LogLevel level = vm::levelOf(event); level <= threshold_)
    write(level, vm::logLine(event));
}

void Log::write(vm::LogLevel level, std::string_view line) {
  if (isKernel_) {
    std::ignore = writeAll(fd(), cat('<', static_cast<int>(std::max(level, vm::LogLevel::Error)),
                                     ">init: ", line.substr(0, kLongestKernelLine), '\n'));
    return;
  }
  std::array<char, 32> stamp{};
  std::snprintf(stamp.data(), stamp.size(), "[%9.3f] ", toSeconds(time_));
  const std::string lost = dropped_ == 0 ? ""
                                         : cat(stamp.data(), dropped_,
                                               " lines were lost, as the log was not being read\n");
  dropped_ = sink_.write(cat(lost, stamp.data(), line, '\n')) ? 0 : dropped_ + 1;
}

void Log::writeDirectly(std::string_view line) const {
  const std::array parts = {part(isKernel_ ? "<2>init: " : "init: "),
                            part(line.substr(0, kLongestKernelLine)), part("\n")};
  // /dev/kmsg takes every write, and yet never polls as writable.
  if (isKernel_ || isWritable(fd())) std::ignore = ::writev(fd(), parts.data(), parts.size());
}

Trace::Trace(UniqueFd file, Sink::WhenFull whenFull)
    : sink_(std::move(file), whenFull, kTraceCapacity) {}

Expected<Trace> Trace::create(const std::string& path, Sink::WhenFull whenFull) {
  const int patience = whenFull == Sink::WhenFull::Drop ? O_NONBLOCK : 0;
  auto file = openFile(path, O_WRONLY | O_CREAT | O_TRUNC | O_NOCTTY | patience, 0644);
  if (!file) return Failure(file.error());
  return Trace(std::move(*file), whenFull);
}

void Trace::observe(const vm::Event& event) {
  if (!sink_.write(vm::traceLine(event))) ++dropped_;
}

Expected<void> Trace::finish() {
  if (const auto drained = sink_.drain(); !drained)
    return failFrom(drained.error(), "cannot write the trace");
  if (dropped_ > 0) return fail("the trace lacks ", dropped_, " lines, as it was not being read");
  return {};
}

}  // namespace rc::os
