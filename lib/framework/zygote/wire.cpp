#include "framework/zygote/wire.h"

#include <arpa/inet.h>

namespace rc::framework {
namespace {

/// Java ends a line at a carriage return too, and C ends a name at a NUL.
Expected<void> checkArgument(std::string_view argument) {
  if (argument.find_first_of(std::string_view("\n\r\0", 3)) == std::string_view::npos) return {};
  return fail("the argument ", quote(argument), " holds a line break or a NUL");
}

Failure tooLarge() { return fail("the request is larger than ", kLargestRequest, " bytes"); }

}  // namespace

Expected<std::string> encodeRequest(const Words& arguments) {
  for (const std::string& argument : arguments) RC_TRY(checkArgument(argument));
  if (arguments.empty() || arguments.size() > kMostArguments) {
    return fail("a request has from 1 to ", kMostArguments, " arguments");
  }
  std::string bytes = cat(arguments.size(), '\n', join(arguments, "\n"), '\n');
  if (bytes.size() > kLargestRequest) return tooLarge();
  return bytes;
}

Expected<std::optional<Words>> takeRequest(std::string& bytes) {
  const std::string_view window = std::string_view(bytes).substr(0, kLargestRequest);
  std::optional<int64_t> count;
  Words arguments;
  size_t start = 0;
  while (!count || std::ssize(arguments) < *count) {
    const size_t end = window.find('\n', start);
    if (end == std::string_view::npos) {
      if (window.size() == kLargestRequest) return tooLarge();
      return std::nullopt;
    }
    const std::string_view line = window.substr(start, end - start);
    start = end + 1;
    if (count) {
      RC_TRY(checkArgument(line));
      arguments.emplace_back(line);
    } else if (count = parseInt(line, 1, kMostArguments); !count) {
      return fail(quote(line), " is not an argument count from 1 to ", kMostArguments);
    }
  }
  bytes.erase(0, start);
  return arguments;
}

std::string encodeInt(int32_t value) {
  const uint32_t raw = htonl(static_cast<uint32_t>(value));
  return {reinterpret_cast<const char*>(&raw), sizeof raw};
}

int32_t decodeInt(std::string_view fourBytes) {
  uint32_t raw = 0;
  fourBytes.copy(reinterpret_cast<char*>(&raw), sizeof raw);
  return static_cast<int32_t>(ntohl(raw));
}

std::string encodeText(std::string_view text) {
  return cat(encodeInt(static_cast<int32_t>(text.size())), text);
}

std::string encodeSpawnResult(int32_t pid) { return encodeInt(pid) + '\0'; }

}  // namespace rc::framework
