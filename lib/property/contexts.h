#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "property/rules.h"
#include "property/trie_reader.h"

namespace rc::property {

constexpr std::string_view kDefaultContext = "u:object_r:default_prop:s0";
constexpr std::string_view kDefaultType = "string";

struct ContextsFile {
  std::string path;
  std::string text;
};

/// The SELinux context and declared type of every name, from property_contexts files.
class Contexts {
 public:
  /// Gives every name the default context and type.
  Contexts();

  /// Bad lines are left out, and added to `problems` as "path:line: why". `requireMatchKind`
  /// refuses a third word other than `exact` or `prefix`, as vendor images of API 30 on do.
  static Contexts build(std::span<const ContextsFile> files, bool requireMatchKind,
                        std::vector<std::string>& problems);

  /// Reads the files as bionic and libselinux did up to API 27. Every rule is a prefix and has no
  /// type, the first of two equal ones wins, and `*` stands for all other names.
  static Contexts buildFromPrefixes(std::span<const ContextsFile> files,
                                    std::vector<std::string>& problems);

  /// Reads what `serialized` gave.
  static Expected<Contexts> parse(std::string bytes);

  /// Whether it was built from any file.
  bool isDeclared() const { return declared_; }

  Label lookup(std::string_view name) const { return trie_.lookup(name); }

  /// Control messages have no type, and any property may be set to nothing.
  SetResult checkType(std::string_view name, std::string_view value) const;

  /// Every context in use, sorted.
  const std::vector<std::string>& all() const { return trie_.contexts(); }

  /// The content of property_info.
  const std::string& serialized() const { return trie_.bytes(); }

 private:
  Contexts(TrieReader trie, bool declared) : trie_(std::move(trie)), declared_(declared) {}

  TrieReader trie_;
  bool declared_ = false;
};

}  // namespace rc::property
