#include "fixtures.h"

#include "support/json.h"

namespace rc::test {
namespace {

std::string replaced(std::string text, std::string_view mark, std::string_view by) {
  for (size_t at = 0; (at = text.find(mark, at)) != std::string::npos; at += by.size()) {
    text.replace(at, mark.size(), by);
  }
  return text;
}

std::string withCharacters(std::string text) {
  text = replaced(replaced(text, "<BOM>", "\xEF\xBB\xBF"), "<NBSP>", "\xC2\xA0");
  text = replaced(text, "<LONG>", std::string(200'000, 'x'));
  return replaced(replaced(text, "<CR>", "\r"), "<NUL>", {"\0", 1});
}

}  // namespace

void Folder::layOut(std::string_view example) const {
  std::vector<std::pair<std::string, std::string>> files;
  for (std::string_view line : split(example, '\n')) {
    if (consumePrefix(line, "--- ")) {
      files.emplace_back(line, "");
      continue;
    }
    if (files.empty()) files.emplace_back("vendor/etc/init/example.rc", "");
    files.back().second += cat(line, '\n');
  }
  for (const auto& [name, text] : files) {
    if (const size_t arrow = name.find(" -> "); arrow != std::string::npos) {
      link(name.substr(0, arrow), name.substr(arrow + 4));
      continue;
    }
    for (int n = 1; n <= (contains(name, "<N>") ? 70 : 1); ++n) {
      write(replaced(name, "<N>", cat(n)),
            withCharacters(replaced(replaced(text, "<N>", cat(n)), "<N+1>", cat(n + 1))));
    }
  }
}

void Folder::copyTree() const {
  REQUIRE(run({"cp", "-R", sourcePath("testdata/lint/tree/."), path()}).status == 0);
}

void Folder::append(std::string_view name, std::string_view text) const {
  write(name, cat(read(name), text));
}

Finished Folder::rclint(Strings words) const {
  words.insert(words.begin(), {"env", "-C", path(), tool("rclint")});
  return run(words);
}

Strings Folder::findings(Strings words) const {
  words.insert(words.begin(), {"--format", "json"});
  const Finished done = rclint(words);
  REQUIRE_MESSAGE(done.status <= 1, done.err);
  const llvm::json::Value document = llvm::cantFail(llvm::json::parse(done.out));
  Strings found;
  for (const llvm::json::Value& entry : *document.getAsArray()) {
    const llvm::json::Object& finding = *entry.getAsObject();
    std::string_view file = *finding.getString("path");
    consumePrefix(file, "./");
    found.push_back(cat(file, ':', *finding.getInteger("line"), ' ', *finding.getString("severity"),
                        ' ', *finding.getString("rule")));
  }
  return found;
}

}  // namespace rc::test
