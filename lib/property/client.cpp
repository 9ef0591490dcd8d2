#include "property/client.h"

#include <sys/socket.h>
#include <sys/stat.h>

#include <algorithm>
#include <cstdlib>

#include "property/contexts_files.h"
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

/// Sends a request, and returns the answer. Nothing if init hangs up without one.
Expected<std::optional<Status>> askInit(const std::string& path, std::string_view message) {
  auto socket = connectTo(path);
  RC_TRY(socket);
  while (!message.empty()) {
    const ssize_t sent =
        TEMP_FAILURE_RETRY(::send(socket->get(), message.data(), message.size(), MSG_NOSIGNAL));
    if (sent < 0) break;  // A server that hangs up early has left its reason to be read.
    message.remove_prefix(sent);
  }
  Status status{};
  const ssize_t got =
      TEMP_FAILURE_RETRY(::recv(socket->get(), &status, sizeof status, MSG_WAITALL));
  if (got < 0 && errno != ECONNRESET) return failErrno("no answer from init");
  return got == sizeof status ? std::optional(status) : std::nullopt;
}

/// What readers had to work out for themselves before there was a property_info.
Contexts readPrefixes(std::string_view areaDirectory) {
  constexpr Generation kLastWithPrefixes{27};
  const std::string_view root = areaDirectory.substr(0, areaDirectory.rfind(kAreaDirectory));
  const auto files = readContextsFiles(kLastWithPrefixes, [root](const std::string& path) {
    auto text = readFile(cat(root, path));
    return text ? std::optional(std::move(*text)) : std::nullopt;
  });
  std::vector<std::string> problems;
  return Contexts::buildFromPrefixes(files, problems);
}

}  // namespace

Client::Client() : Client(kAreaDirectory, cat(kSocketDirectory, '/', kSocketName)) {}

Client::Client(std::string areaDirectory, std::string socketPath)
    : areaDirectory_(std::move(areaDirectory)), socketPath_(std::move(socketPath)) {}

Expected<void> Client::open() const {
  if (files_) return {};
  struct stat status {};
  const bool isDirectory = ::stat(areaDirectory_.c_str(), &status) == 0 && S_ISDIR(status.st_mode);
  return assign(files_, isDirectory ? openDirectory() : openOneFile());
}

Expected<Client::Files> Client::openDirectory() const {
  Files files;
  const std::string path = cat(areaDirectory_, '/', kInfoFile);
  if (auto bytes = readFile(path)) {
    if (const auto parsed = assign(files.contexts, Contexts::parse(std::move(*bytes))); !parsed)
      return failFrom(parsed.error(), "cannot read ", quote(path));
  } else {
    if (bytes.error().code == ENOENT) files.contexts = readPrefixes(areaDirectory_);
    if (!files.contexts.isDeclared()) return Failure(bytes.error());
  }
  RC_TRY(assign(files.main, AreaFile::open(cat(areaDirectory_, '/', kSerialFile))));
  files.byContext.resize(files.contexts.all().size());
  return files;
}

Expected<Client::Files> Client::openOneFile() const {
  auto opened = AreaFile::open(areaDirectory_);
  const char* workspace = std::getenv(kWorkspaceVariable);
  if (!opened && opened.error().code == ENOENT && workspace) {
    const auto fd = parseInt(split(workspace, ',').front()).value_or(-1);
    opened = AreaFile::open(static_cast<int>(fd), kWorkspaceVariable);
  }
  RC_TRY(opened);
  return Files{readPrefixes(areaDirectory_), std::move(*opened)};
}

const AreaFile* Client::area(size_t contextIndex) const {
  if (files_->byContext.empty()) return files_->main.get();
  std::unique_ptr<AreaFile>& slot = files_->byContext[contextIndex];
  if (!slot) {
    const std::string& context = files_->contexts.all()[contextIndex];
    std::ignore = assign(slot, AreaFile::open(cat(areaDirectory_, '/', context)));
  }
  return slot.get();
}

std::optional<std::string> Client::get(std::string_view name) const {
  const auto label = lookup(name);
  const AreaFile* holder = label ? area(label->contextIndex) : nullptr;
  return holder ? holder->get(name) : std::nullopt;
}

Expected<std::vector<Setting>> Client::list() const {
  RC_TRY(open());
  std::vector<Setting> settings;
  for (size_t i = 0; i < std::max<size_t>(files_->byContext.size(), 1); ++i) {
    if (const AreaFile* readable = area(i)) readable->appendAll(settings);
  }
  std::ranges::sort(settings, {}, &Setting::name);
  return settings;
}

Expected<Label> Client::lookup(std::string_view name) const {
  RC_TRY(open());
  return files_->contexts.lookup(name);
}

bool Client::waitFor(std::string_view name, std::string_view value, Instant deadline) const {
  if (!open()) return false;
  while (true) {
    const uint32_t seen = files_->main->serial();
    if (get(name) == value) return true;
    if (std::chrono::steady_clock::now() >= deadline) return false;
    files_->main->awaitSerial(seen, deadline);
  }
}

Expected<Status> Client::request(std::string_view name, std::string_view value) const {
  // A reboot should not queue behind applications.
  const std::string systemPath = socketPath_ + kSystemSocketSuffix;
  const bool urgent = name == "sys.powerctl" && ::access(systemPath.c_str(), W_OK) == 0;
  const auto answer = askInit(urgent ? systemPath : socketPath_, encodeRequest(name, value));
  if (!answer) return Failure(answer.error());
  if (*answer) return **answer;

  // Android's own init knows only version 1 up to API 25, and that has no answers.
  const auto old = encodeVersion1Request(name, value);
  if (!old || !open() || get("ro.property_service.version"))
    return fail("init hung up without an answer");
  RC_TRY(askInit(socketPath_, *old));
  return Status::Success;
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
