#include "property/client.h"

#include <sys/socket.h>

#include <algorithm>

#include "property/paths.h"
#include "property/protocol.h"
#include "support/files.h"

namespace rc::property {
namespace {

Expected<UniqueFd> connectTo(const std::string& path) {
  auto address = socketAddress(path);
  RC_TRY(address);
  UniqueFd socket(::socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0));
  const auto* generic = reinterpret_cast<const sockaddr*>(&*address);
  if (!socket || TEMP_FAILURE_RETRY(::connect(socket.get(), generic, sizeof *address)) != 0) {
    return failErrno("cannot connect to ", quote(path));
  }
  return socket;
}

}  // namespace

Client::Client() : Client(kAreaDirectory, cat(kSocketDirectory, '/', kSocketName)) {}

Client::Client(std::string areaDirectory, std::string socketPath)
    : areaDirectory_(std::move(areaDirectory)), socketPath_(std::move(socketPath)) {}

Expected<void> Client::open() const {
  if (files_) return {};
  const std::string path = cat(areaDirectory_, '/', kInfoFile);
  auto bytes = readFile(path);
  RC_TRY(bytes);
  auto info = TrieReader::parse(std::move(*bytes));
  if (!info) return failFrom(info.error(), "cannot read ", quote(path));
  auto serial = Area::openForReading(cat(areaDirectory_, '/', kSerialFile));
  RC_TRY(serial);
  std::vector<std::optional<Area>> areas(info->contexts().size());
  files_ = Files{std::move(*info), std::move(*serial), std::move(areas)};
  return {};
}

const Area* Client::area(size_t contextIndex) const {
  std::optional<Area>& slot = files_->areas[contextIndex];
  if (!slot) {
    auto opened =
        Area::openForReading(cat(areaDirectory_, '/', files_->info.contexts()[contextIndex]));
    if (!opened) return nullptr;
    slot = std::move(*opened);
  }
  return &*slot;
}

std::optional<std::string> Client::get(std::string_view name) const {
  const auto label = lookup(name);
  const Area* holder = label ? area(label->contextIndex) : nullptr;
  return holder ? holder->get(name) : std::nullopt;
}

Expected<std::vector<Setting>> Client::list() const {
  RC_TRY(open());
  std::vector<Setting> settings;
  for (size_t i = 0; i < files_->areas.size(); ++i) {
    if (const Area* readable = area(i)) readable->appendAll(settings);
  }
  std::ranges::sort(settings, {}, &Setting::name);
  return settings;
}

Expected<Label> Client::lookup(std::string_view name) const {
  RC_TRY(open());
  return files_->info.lookup(name);
}

bool Client::waitFor(std::string_view name, std::string_view value, Instant deadline) const {
  if (!open()) return false;
  while (true) {
    const uint32_t seen = files_->serial.serial();
    if (get(name) == value) return true;
    if (std::chrono::steady_clock::now() >= deadline) return false;
    files_->serial.awaitSerial(seen, deadline);
  }
}

Expected<Status> Client::request(std::string_view name, std::string_view value) const {
  // A reboot should not queue behind applications.
  const std::string systemPath = socketPath_ + kSystemSocketSuffix;
  const bool urgent = name == "sys.powerctl" && ::access(systemPath.c_str(), W_OK) == 0;
  auto socket = connectTo(urgent ? systemPath : socketPath_);
  RC_TRY(socket);

  const std::string message = encodeRequest(name, value);
  for (std::string_view rest = message; !rest.empty();) {
    const ssize_t sent =
        TEMP_FAILURE_RETRY(::send(socket->get(), rest.data(), rest.size(), MSG_NOSIGNAL));
    if (sent < 0) break;  // A server that hangs up early has left its reason to be read.
    rest.remove_prefix(sent);
  }
  Status status{};
  const ssize_t got =
      TEMP_FAILURE_RETRY(::recv(socket->get(), &status, sizeof status, MSG_WAITALL));
  if (got < 0) return failErrno("no answer from init");
  if (got != sizeof status) return fail("init hung up without an answer");
  return status;
}

Expected<void> Client::set(std::string_view name, std::string_view value) const {
  const auto failed = [name](const Error& why) {
    return failFrom(why, "cannot set ", quote(name));
  };
  if (const auto legal = checkSetting(name, value); !legal) return failed({legal.error().reason});
  const auto status = request(name, value);
  if (!status) return failed(status.error());
  if (*status != Status::Success) return failed({describe(*status)});
  return {};
}

}  // namespace rc::property
