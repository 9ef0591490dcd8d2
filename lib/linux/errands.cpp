#include "linux/errands.h"

#include <fcntl.h>
#include <sys/socket.h>

#include <array>
#include <csignal>

#include "linux/commands.h"
#include "linux/process.h"
#include "linux/signals.h"
#include "selinux/security.h"
#include "support/files.h"

namespace rc::os {
namespace {

using Fields = std::vector<std::string_view>;

/// A worker has its end of the socket as its standard input.
constexpr int kChannel = STDIN_FILENO;

/// A message is one packet of fields, each after its length.
void appendField(std::string& message, std::string_view field) {
  message += cat(field.size(), ':', field);
}

Fields fieldsOf(std::string_view message) {
  Fields fields;
  for (size_t colon = 0; (colon = message.find(':')) != std::string_view::npos;) {
    const auto size = parseUnsigned(message.substr(0, colon));
    message.remove_prefix(colon + 1);
    if (!size || *size > message.size()) break;
    fields.push_back(message.substr(0, *size));
    message.remove_prefix(*size);
  }
  return fields;
}

/// Empty if the other side has gone.
std::string receivePacket(int socket) {
  const ssize_t size = ::recv(socket, nullptr, 0, MSG_PEEK | MSG_TRUNC);
  std::string packet(std::max<ssize_t>(size, 0), '\0');
  return size > 0 && ::read(socket, packet.data(), packet.size()) == size ? packet : "";
}

void sendReport(const vm::ErrandReport& report) {
  std::string message;
  appendField(message, report.result ? "" : cat(report.result.error().code));
  appendField(message, report.result ? "" : report.result.error().message);
  appendField(message, cat(static_cast<int>(report.encryption)));
  appendField(message, report.recoveryOptions);
  for (const property::Setting& setting : report.settings) {
    appendField(message, setting.name);
    appendField(message, setting.value);
  }
  std::ignore = writeAll(kChannel, message);
}

vm::ErrandReport readReport(std::string_view message) {
  const Fields fields = fieldsOf(message);
  if (fields.size() < 4) return {fail("the process that was doing it has died")};
  vm::ErrandReport report;
  if (const auto code = parseInt(fields[0]))
    report.result = Failure(Error{cat(fields[1]), static_cast<int>(*code)});
  report.encryption = static_cast<vm::DataEncryption>(parseInt(fields[2]).value_or(0));
  report.recoveryOptions = fields[3];
  for (size_t i = 4; i + 1 < fields.size(); i += 2)
    report.settings.push_back({cat(fields[i]), cat(fields[i + 1])});
  return report;
}

Expected<void> becomeVendorInit() {
  const auto self = readLink("/proc/self/exe");
  RC_TRY(self);
  RC_TRY(selinux::setExecContext(selinux::kVendorInitContext));
  ::execl(self->c_str(), "vendor_init", nullptr);
  return failErrno("cannot execute ", quote(*self), " as ", selinux::kVendorInitContext);
}

}  // namespace

Expected<pid_t> Errands::hire(const Work& work) {
  std::array<int, 2> ends{};
  if (::socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends.data()) != 0)
    return failErrno("cannot make a socket");
  Worker worker{UniqueFd(ends[0])};
  const UniqueFd theirs(ends[1]);
  ::fcntl(ends[0], F_SETFL, O_NONBLOCK);
  const pid_t pid = ::fork();
  if (pid < 0) return failErrno("cannot fork");
  if (pid == 0) {
    resetSignals();
    ::dup2(theirs.get(), kChannel);
    closeAllExcept({log_.fd()});
    sendReport(work([this](const std::string& line) { log_.writeDirectly(line); }));
    ::_exit(0);
  }
  RC_TRY(assign(worker.readable, loop_.watch(worker.socket.get(), [this, pid] { receive(pid); })));
  workers_.erase(pid);
  workers_.emplace(pid, std::move(worker));
  return pid;
}

Expected<vm::ErrandId> Errands::fork(const Work& work, std::function<void(vm::ErrandReport)> then) {
  const auto pid = hire(work);
  RC_TRY(pid);
  Worker& worker = workers_.at(*pid);
  worker.then = std::move(then);
  return worker.owed.emplace_back(vm::ErrandId{++lastId_});
}

Expected<vm::ErrandId> Errands::askVendorInit(const vm::Errand& errand,
                                              std::optional<FileEncryption> encryption) {
  const language::Arguments& arguments = errand.arguments;
  if (vendorInit_ == 0)
    RC_TRY(assign(vendorInit_,
                  hire([](const Warn&) { return vm::ErrandReport{becomeVendorInit()}; })));
  std::string message;
  appendField(message, cat(static_cast<int>(errand.op)));
  appendField(message, encryption ? cat(encryption->api) : "");
  appendField(message, encryption ? cat(encryption->firstApi) : "");
  appendField(message, {reinterpret_cast<const char*>(arguments.operands().data()),
                        arguments.operands().size_bytes()});
  for (const std::string_view word : arguments.words()) appendField(message, word);

  Worker& worker = workers_.at(vendorInit_);
  worker.confined = true;
  // A helper that could not start has left the reason as its answer.
  if (::send(worker.socket.get(), message.data(), message.size(), MSG_NOSIGNAL) < 0 &&
      errno != EPIPE) {
    return failErrno("cannot reach vendor_init");
  }
  return worker.owed.emplace_back(vm::ErrandId{++lastId_});
}

void Errands::retireVendorInit() {
  if (vendorInit_ != 0)
    ::shutdown(workers_.at(std::exchange(vendorInit_, 0)).socket.get(), SHUT_WR);
}

void Errands::receive(pid_t pid) {
  Worker& worker = workers_.at(pid);
  std::string message = receivePacket(worker.socket.get());
  // If it ended with a request unread, the kernel says so before it gives what is left.
  if (message.empty()) message = receivePacket(worker.socket.get());
  while (!worker.owed.empty()) {
    vm::ErrandReport report = readReport(message);
    if (worker.confined) report.settings.clear();
    if (worker.then) {
      worker.then(std::move(report));
    } else {
      reports_.emplace(worker.owed.front(), std::move(report));
    }
    worker.owed.pop_front();
    if (!message.empty()) return;
  }
  if (pid == vendorInit_) vendorInit_ = 0;
  workers_.erase(pid);
}

std::optional<vm::ErrandReport> Errands::collect(vm::ErrandId id) {
  auto found = reports_.extract(id);
  return found ? std::optional(std::move(found.mapped())) : std::nullopt;
}

int vendorInitMain() {
  if (::getppid() != 1 || ::recv(kChannel, nullptr, 0, MSG_PEEK) < 0) {
    std::ignore = writeAll(STDERR_FILENO, "vendor_init: error: only init starts this program\n");
    return 2;
  }
  std::signal(SIGCHLD, SIG_IGN);
  // Init has read the same files, and has said what is wrong with them.
  const auto labels = selinux::Labels::ofImage([](const std::string&) {});
  while (true) {
    const std::string message = receivePacket(kChannel);
    const Fields fields = fieldsOf(message);
    if (fields.size() < 4) return 0;
    const auto number = [&](size_t i) { return static_cast<int>(parseInt(fields[i]).value_or(0)); };
    std::vector<language::Operand> operands(fields[3].size() / sizeof(language::Operand));
    fields[3].copy(reinterpret_cast<char*>(operands.data()), std::span(operands).size_bytes());
    const language::Arguments arguments{std::span(fields).subspan(4), operands};
    if (fields[1].empty()) {
      const auto op = static_cast<language::Op>(number(0));
      sendReport({perform(op, arguments, Habitat::Machine, labels)});
    } else {
      sendReport(
          makeEncryptedDirectory(arguments, {number(1), number(2)}, Habitat::Machine, labels));
    }
  }
}

}  // namespace rc::os
