#pragma once

#include <initializer_list>

#include "language/decode.h"

namespace rc::language {

/// A word that stands for a number.
struct Named {
  std::string_view name;
  int64_t value;
  int firstApi = kOldestApi;
};

/// The steps that the decoders of commands and options share.
class Decoder {
 public:
  using Kind = Operand::Kind;

  Decoder(Words words, const Environment& environment, std::vector<Operand>& operands)
      : words_(words), environment_(environment), operands_(operands) {}

  size_t size() const { return words_.size(); }
  std::string_view operator[](size_t index) const { return index < size() ? words_[index] : ""; }
  const Dialect& dialect() const { return environment_.dialect; }

  /// Always succeeds; the verdict lets a decoder end with it.
  Verdict emit(Kind kind, int64_t value);
  void put(Kind kind, int64_t value) { operands_.push_back(Operand::of(kind, value)); }

  Verdict id(Kind kind, size_t index);
  Verdict integer(size_t index, int64_t min, int64_t max, std::string_view what);
  Verdict resourceLimit();

  std::optional<int64_t> lookUp(std::string_view name, std::span<const Named> choices) const;

  /// The value of `name`, which is all or part of word `index`.
  Expected<int64_t, Fault> choose(size_t index, std::string_view name,
                                  std::span<const Named> choices, std::string_view what) const;
  Verdict emitChoice(Kind kind, size_t index, std::span<const Named> choices,
                     std::string_view what);

 private:
  Words words_;
  const Environment& environment_;
  std::vector<Operand>& operands_;
};

/// Reads leading octal digits as strtoul does, so that text counts as 0.
uint32_t lenientMode(std::string_view word);

/// Reads a leading number as atoi does, which is how levels before 26 read them all.
int lenientNumber(std::string_view word);

Verdict decodeCommand(Op op, Decoder& words);
Verdict decodeOption(Op op, Decoder& words);

}  // namespace rc::language
