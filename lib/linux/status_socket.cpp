#include "linux/status_socket.h"

#include <sys/mman.h>
#include <sys/socket.h>

#include <array>

#include "linux/sockets.h"
#include "support/descriptor_passing.h"
#include "support/files.h"

namespace rc::os {
namespace {

constexpr std::string_view kSocketName = "rcexec_status";
constexpr language::Id kShellGroup{2000};

UniqueFd inMemory(std::string_view text) {
  UniqueFd file(::memfd_create("status", MFD_CLOEXEC));
  if (!file || !writeAll(file.get(), text)) return {};
  ::lseek(file.get(), 0, SEEK_SET);
  return file;
}

}  // namespace

Expected<std::unique_ptr<StatusSocket>> StatusSocket::create(EventLoop& loop, Habitat habitat,
                                                             std::function<StatusReport()> report) {
  language::SocketConfig config{.name = std::string(kSocketName),
                                .type = SOCK_STREAM | SOCK_NONBLOCK,
                                .listen = true,
                                .mode = 0660,
                                .group = kShellGroup};
  auto listener = createSocket(config, habitat);
  if (!listener) {  // A container may have no shell group.
    config.group = language::Id::Root;
    listener = createSocket(config, habitat);
  }
  if (!listener) return Failure(listener.error());
  std::unique_ptr<StatusSocket> self(
      new StatusSocket(loop, std::move(*listener), std::move(report)));
  self->listen();
  return self;
}

void StatusSocket::listen() {
  auto readable = loop_.watch(listener_.get(), [this] { answer(); });
  if (!readable) return pause();
  wake_ = std::move(*readable);
}

/// Without a descriptor to spare the listener would stay ready, and init would spin.
void StatusSocket::pause() {
  wake_ = loop_.at(EventLoop::now() + std::chrono::milliseconds(100), [this] { listen(); });
}

void StatusSocket::answer() {
  const UniqueFd client(::accept4(listener_.get(), nullptr, nullptr, SOCK_CLOEXEC));
  if (!client) return pause();
  const StatusReport report = report_();
  const UniqueFd text = inMemory(report.text);
  const UniqueFd json = inMemory(report.json);
  if (text && json) std::ignore = sendDescriptors(client, std::array{text.get(), json.get()});
}

Expected<StatusReport> askForStatus() {
  const auto socket = connectToSocket(kSocketName);
  if (!socket) return failFrom(socket.error(), "cannot reach an rcexec that is running as init");
  const auto fds = receiveDescriptors(*socket);
  if (!fds || fds->size() != 2) return fail("init gave no answer; it may be out of descriptors");
  StatusReport report;
  RC_TRY(assign(report.text, readAll(fds->front().get())));
  RC_TRY(assign(report.json, readAll(fds->back().get())));
  return report;
}

}  // namespace rc::os
