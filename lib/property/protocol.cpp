#include "property/protocol.h"

#include <sys/socket.h>

#include <cstring>

namespace rc::property {
namespace {

using State = Decoded::State;

constexpr uint32_t kSetVersion1 = 1;
constexpr uint32_t kSetVersion2 = 0x00020001;
constexpr size_t kVersion1NameLimit = 32;
/// Android-x86 has widened the field.
constexpr size_t kWideNameLimit = 128;
constexpr size_t kLongestString = 0xffff;

std::optional<uint32_t> takeWord(std::string_view& bytes) {
  uint32_t word = 0;
  if (bytes.size() < sizeof word) return std::nullopt;
  std::memcpy(&word, bytes.data(), sizeof word);
  bytes.remove_prefix(sizeof word);
  return word;
}

State takeString(std::string_view& bytes, std::string_view& text) {
  const auto size = takeWord(bytes);
  if (size && *size > kLongestString) return State::Malformed;
  if (!size || *size > bytes.size()) return State::Incomplete;
  text = bytes.substr(0, *size);
  bytes.remove_prefix(*size);
  return State::Complete;
}

/// The last byte of a field counts as its terminator, whatever it holds.
std::string fixedField(std::string_view bytes, size_t size) {
  return {bytes.data(), ::strnlen(bytes.data(), size - 1)};
}

Decoded decodeVersion1(std::string_view bytes) {
  const bool isUsual = bytes.size() == kVersion1NameLimit + kValueLimit;
  const size_t nameLimit = isUsual ? kVersion1NameLimit : kWideNameLimit;
  if (bytes.size() < nameLimit + kValueLimit) return {State::Incomplete};
  std::string name = fixedField(bytes, nameLimit);
  // Anything else in a wide name's padding is the value of a layout that we do not know.
  if (!isUsual && (bytes.size() > nameLimit + kValueLimit ||
                   bytes.find_first_not_of('\0', name.size()) < nameLimit)) {
    return {State::Malformed};
  }
  return {State::Complete, {std::move(name), fixedField(bytes.substr(nameLimit), kValueLimit)}};
}

Decoded decodeVersion2(std::string_view bytes) {
  std::string_view name;
  std::string_view value;
  State state = takeString(bytes, name);
  if (state == State::Complete) state = takeString(bytes, value);
  if (state != State::Complete) return {state, {}, Status::ReadData};
  return {state, {std::string(name), std::string(value)}, Status::SetFailed};
}

std::string word(size_t number) {
  const auto narrow = static_cast<uint32_t>(number);
  return {reinterpret_cast<const char*>(&narrow), sizeof narrow};
}

}  // namespace

Decoded decodeRequest(std::string_view bytes) {
  const auto command = takeWord(bytes);
  if (!command) return {State::Incomplete, {}, Status::ReadCommand};
  if (*command == kSetVersion1) return decodeVersion1(bytes);
  if (*command == kSetVersion2) return decodeVersion2(bytes);
  return {State::Malformed, {}, Status::InvalidCommand};
}

std::string encodeRequest(std::string_view name, std::string_view value) {
  return cat(word(kSetVersion2), word(name.size()), name, word(value.size()), value);
}

std::optional<std::string> encodeVersion1Request(std::string_view name, std::string_view value) {
  if (name.size() >= kVersion1NameLimit || value.size() >= kValueLimit) return std::nullopt;
  return cat(word(kSetVersion1), name, std::string(kVersion1NameLimit - name.size(), '\0'), value,
             std::string(kValueLimit - value.size(), '\0'));
}

std::string describe(Status status) {
  switch (status) {
    case Status::Success: return "success";
    case Status::ReadCommand: return "the request did not arrive in time";
    case Status::ReadData: return "the request was too large, cut short or too slow";
    case Status::ReadOnly: return "the property is read-only and already set";
    case Status::InvalidName: return "the name is not legal";
    case Status::InvalidValue: return "the value is not legal for this property";
    case Status::PermissionDenied: return "permission denied";
    case Status::InvalidCommand: return "init does not know this kind of request";
    case Status::ControlMessage:
      return "the control message was refused or failed; init's log says why";
    case Status::SetFailed: return "init could not store the value; its log says why";
  }
  return cat("unknown status ", static_cast<uint32_t>(status));
}

Expected<sockaddr_un> socketAddress(const std::string& path) {
  sockaddr_un address{.sun_family = AF_UNIX};
  if (path.size() >= sizeof address.sun_path) return failWithCode(ENAMETOOLONG, quote(path));
  path.copy(address.sun_path, path.size());
  return address;
}

}  // namespace rc::property
