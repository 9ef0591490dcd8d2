// Changes whole lines and words for libFuzzer. Its own changes, of bytes, seldom leave a text that
// gets past the parser to the code behind it.

#include <algorithm>
#include <random>

#include "support/text.h"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" size_t LLVMFuzzerMutate(char* data, size_t size, size_t capacity);

namespace {

using Pieces = std::vector<std::string_view>;
using Random = std::minstd_rand;

/// The runs of `text` between `separators`, each with the one after it if `withEnd`.
Pieces piecesOf(std::string_view text, std::string_view separators, bool withEnd) {
  Pieces pieces;
  for (size_t begin = 0; begin < text.size();) {
    const size_t end = std::min(text.find_first_of(separators, begin), text.size());
    if (end > begin) pieces.push_back(text.substr(begin, end - begin + (withEnd ? 1 : 0)));
    begin = end + 1;
  }
  return pieces;
}

/// Drops a line, a field or a word, or puts another of the text's own before it or in its place.
std::string rearranged(std::string_view text, Random& random) {
  const Pieces pieces = random() % 2 == 0   ? piecesOf(text, "\n", true)
                        : random() % 3 == 0 ? piecesOf(text, " ,\n", true)
                                            : piecesOf(text, " \t\n\"=:,{}[]()", false);
  if (pieces.empty()) return std::string(text);
  const std::string_view victim = pieces[random() % pieces.size()];
  const std::string_view other = pieces[random() % pieces.size()];
  const auto way = random() % 3;
  return std::string(text).replace(victim.data() - text.data(), way == 0 ? 0 : victim.size(),
                                   way == 1 ? "" : other);
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" size_t LLVMFuzzerCustomMutator(char* data, size_t size, size_t capacity, unsigned seed) {
  Random random(seed);
  const std::string_view text(data, size);
  if (rc::contains(text, {"\0", 1}) || random() % 2 == 0)
    return LLVMFuzzerMutate(data, size, capacity);
  const size_t kept = rearranged(text, random).copy(data, capacity);
  return kept > 0 ? kept : LLVMFuzzerMutate(data, size, capacity);
}
