#pragma once

#include <cstdint>

/// The records of Android's property_info file. Offsets count from the start of the file, and
/// everything is aligned to four bytes. A string table is a count and that many offsets.
namespace rc::property::trie {

constexpr uint32_t kVersion = 1;

/// In place of an index: the context or type is that of the next shorter match.
constexpr uint32_t kInherited = ~uint32_t{0};

/// Android puts longer prefixes first, and leaves those of one length in any order. In a list with
/// more entries than this, ours are in order of name, so that it need not be read through.
constexpr uint32_t kLongList = 128;

struct Header {
  uint32_t version;
  uint32_t oldestReader;
  uint32_t size;
  uint32_t contexts;
  uint32_t types;
  uint32_t root;
};

struct Entry {
  uint32_t name;
  uint32_t nameSize;
  uint32_t context;
  uint32_t type;
};

/// An array of offsets.
struct List {
  uint32_t count;
  uint32_t offset;
};

/// One dotted piece of a name.
struct Node {
  uint32_t entry;
  List children;  ///< Of nodes, by name.
  List prefixes;  ///< Of entries, longest first.
  List exacts;    ///< Of entries, by name.
};

}  // namespace rc::property::trie
