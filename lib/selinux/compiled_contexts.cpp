#include "selinux/compiled_contexts.h"

#include <sys/stat.h>

#include <algorithm>

namespace rc::selinux {
namespace {

constexpr uint32_t kCompiledMagic = 0xf97cff8a;
constexpr uint32_t kCompiledVersion = 4;

constexpr std::pair<uint32_t, std::string_view> kFileTypes[] = {
    {S_IFREG, "--"}, {S_IFDIR, "-d"},  {S_IFCHR, "-c"}, {S_IFBLK, "-b"},
    {S_IFLNK, "-l"}, {S_IFSOCK, "-s"}, {S_IFIFO, "-p"}};

/// Past the end it gives nothing, and remembers that.
class FieldReader {
 public:
  explicit FieldReader(std::string_view bytes) : rest_(bytes) {}

  bool isCutShort() const { return cutShort_; }

  std::string_view take(size_t size) {
    cutShort_ |= size > rest_.size();
    const std::string_view taken = cutShort_ ? std::string_view() : rest_.substr(0, size);
    rest_.remove_prefix(taken.size());
    return taken;
  }
  uint32_t number() {
    uint32_t value = 0;
    take(sizeof value).copy(reinterpret_cast<char*>(&value), sizeof value);
    return value;
  }
  /// A size, and so many bytes. The text among them ends at a NUL.
  std::string_view text() {
    const std::string_view field = take(number());
    return field.substr(0, field.find('\0'));
  }

 private:
  std::string_view rest_;
  bool cutShort_ = false;
};

}  // namespace

Expected<std::string> decompileContexts(std::string_view bytes) {
  FieldReader reader(bytes);
  if (reader.number() != kCompiledMagic) return fail("it holds no compiled contexts");
  if (const uint32_t version = reader.number(); version != kCompiledVersion)
    return fail("it is of version ", version, ", and only ", kCompiledVersion, " can be read");
  reader.text();  // PCRE's version.
  for (uint32_t stems = reader.number(); stems > 0 && !reader.isCutShort(); --stems)
    reader.take(size_t{reader.number()} + 1);

  std::string lines;
  for (uint32_t entries = reader.number(); entries > 0 && !reader.isCutShort(); --entries) {
    const std::string_view context = reader.text();
    const std::string_view expression = reader.text();
    const auto* type = std::ranges::find(kFileTypes, reader.number(),
                                         &std::pair<uint32_t, std::string_view>::first);
    lines +=
        cat(expression, ' ', type == std::end(kFileTypes) ? "" : type->second, ' ', context, '\n');
    // What speeds a look-up up: three numbers, the compiled expression, and PCRE's study of it.
    reader.take(3 * sizeof(uint32_t));
    reader.text();
    reader.text();
  }
  if (reader.isCutShort()) return fail("it is cut short");
  return lines;
}

}  // namespace rc::selinux
