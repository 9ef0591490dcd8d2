#include "image/data_files.h"

#include <llvm/ADT/StringRef.h>

#include <algorithm>

#include "image/paths.h"
#include "support/text_file.h"

namespace rc::image {

Expected<std::string> readText(const std::string& path) {
  auto bytes = readVerbatim(path);
  if (!bytes) return bytes;
  auto text = decodeText(std::move(*bytes));
  if (!text) return failFrom(text.error(), "cannot read ", quote(path));
  return text;
}

std::vector<std::string_view> contentLines(std::string_view text) {
  std::vector<std::string_view> lines;
  for (const std::string_view line : split(text, '\n')) {
    const std::string_view content = trim(line);
    if (!content.empty() && !content.starts_with('#')) lines.push_back(content);
  }
  return lines;
}

std::vector<property::Setting> readSettings(std::string_view text) {
  std::vector<property::Setting> settings;
  for (const std::string_view line : contentLines(text)) {
    const size_t equals = line.find('=');
    if (equals == std::string_view::npos) continue;
    std::string_view name = trim(line.substr(0, equals));
    if (name.ends_with('?')) name.remove_suffix(1);
    settings.push_back({std::string(name), std::string(trim(line.substr(equals + 1)))});
  }
  return settings;
}

void addFsConfig(std::string_view text, language::Ids& ids) {
  std::string name;
  for (std::string_view line : contentLines(text)) {
    if (line.starts_with('[')) {
      name = consumePrefix(line, "[AID_") ? llvm::StringRef(line).split(']').first.lower() : "";
    } else if (!name.empty() && consumePrefix(line, "value")) {
      const auto number = parseInt(trim(line.substr(line.find_first_of(":=") + 1)), 0);
      if (number) ids.add(name, language::Id{static_cast<uint32_t>(*number)});
    }
  }
}

std::vector<std::string> readBlobList(std::string_view text) {
  constexpr std::string_view kOwnPartitions[] = {"system",  "system_ext", "vendor",
                                                 "product", "odm",        "recovery"};
  std::vector<std::string> paths;
  // A line is [-]SOURCE[:DESTINATION][;ARGUMENTS][|HASH].
  for (std::string_view line : contentLines(text)) {
    consumePrefix(line, "-");
    const std::string_view path = trim(split(line.substr(0, line.find_first_of(";|")), ':').back());
    const bool inSystem = std::ranges::count(kOwnPartitions, topDirectory(path)) == 0;
    paths.push_back(canonicalPath(cat(inSystem ? "/system/" : "/", path)));
  }
  return paths;
}

std::vector<FstabEntry> readFstab(std::string_view text) {
  std::vector<FstabEntry> entries;
  for (const std::string_view line : contentLines(text)) {
    const auto columns = fields(line);
    if (columns.size() < 5 || !columns[1].starts_with('/')) continue;
    entries.push_back({canonicalPath(columns[1]),
                       std::ranges::count(split(columns[3], ','), "ro") == 0,
                       contains(columns[4], "forceencrypt=")});
  }
  return entries;
}

}  // namespace rc::image
