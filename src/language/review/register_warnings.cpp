// Values of several registers that lie over each other.

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "language/review/warnings.hpp"

namespace hashigo::review {
namespace {

constexpr Offset word_size = size_of(Type::i16);
/// A 64-bit product, or a 32-bit quotient and its remainder. Anything longer is a table.
constexpr int longest_value = 4;

/// The first uses that start at one register.
struct Start {
  const Use* wide_read = nullptr;
  /// The longest.
  const Use* wide_write = nullptr;
  /// Those that put a value of their own there.
  const Use* wide_overwrite = nullptr;
  const Use* narrow_overwrite = nullptr;
  bool has_narrow_write = false;
  /// More is done with its 32 bits than to clear them, which may be just a short way to clear two registers.
  bool has_wide_value = false;
};

class Overlaps {
 public:
  explicit Overlaps(const Survey& survey) {
    for (const Use& use : survey.uses) {
      if (is_value(use) && use.access != Access::write) reads_.emplace(use.statement, use.first.offset());
    }
    for (const Use& use : survey.uses) {
      if (is_value(use)) add(use);
    }
  }

  void report(Findings& findings) const {
    for (const auto& [offset, low] : starts_) {
      // The middle of a 64-bit product is read to scale it.
      if (low.wide_write == nullptr && is_long_write(offset - word_size)) continue;
      for (int into = 1; into < longest_value; ++into) {
        const auto high = starts_.find(offset + static_cast<Offset>(into) * word_size);
        if (high == starts_.end()) continue;
        const auto [outer, inner] = clash(low, high->second, into);
        if (outer != nullptr && inner != nullptr) findings.push_back(describe(*outer, *inner));
      }
    }
  }

 private:
  static bool is_value(const Use& use) {
    return use.statement != nullptr && use.first.device->kind == DeviceKind::data &&
           use.first.area->use == Area::Use::general && !use.is_uncertain && !use.is_implied &&
           !use.is_table && size_of(use.type) >= word_size && !is_text(use.type) &&
           use.count <= (size_of(use.type) == word_size ? 1 : longest_value);
  }

  void add(const Use& use) {
    Start& start = starts_[use.first.offset()];
    const auto keep = [&](const Use*& first) { first = first == nullptr ? &use : first; };
    const bool is_wide = use.count > 1;
    start.has_wide_value = start.has_wide_value || (is_wide && !(use.writes() && fills(use)));
    if (!use.writes()) return is_wide ? keep(start.wide_read) : void();
    if (is_wide && (start.wide_write == nullptr || start.wide_write->count < use.count))
      start.wide_write = &use;
    start.has_narrow_write = start.has_narrow_write || !is_wide;
    if (!works_on_below(use) && (is_wide || (!reads(use, 0) && !fills(use))))
      keep(is_wide ? start.wide_overwrite : start.narrow_overwrite);
  }

  bool is_long_write(Offset offset) const {
    const auto start = starts_.find(offset);
    return start != starts_.end() && start->second.wide_write != nullptr &&
           start->second.wide_write->count > 2;
  }

  bool reads(const Use& use, int below) const {
    return reads_.contains({use.statement, use.first.offset() - static_cast<Offset>(below) * word_size});
  }

  /// It goes on with the value that it overlaps, so that is a work area, as in MUL D0 K3 D2, DIV D2 K4 D3.
  bool works_on_below(const Use& use) const { return reads(use, 1) || reads(use, 2); }

  /// With 0 or -1. In a high word, that is how a 16-bit value is made a 32-bit one.
  static bool fills(const Use& use) {
    const auto& operands = use.statement->operands;
    return use.effect == Effect::turns_off ||
           (operands.size() == 2 && (operands[0].kind & kinds::constant) != 0 &&
            (operands[0].value == 0 || operands[0].value == -1));
  }

  /// A value that starts at `low`, and another that starts `into` registers further; null if there are none.
  static std::pair<const Use*, const Use*> clash(const Start& low, const Start& high, int into) {
    const Use* written = low.wide_write != nullptr && low.wide_write->count > into ? low.wide_write : nullptr;
    if (written != nullptr && high.wide_overwrite != nullptr) return {written, high.wide_overwrite};
    // A program that writes each half by itself knows what it does.
    if (written != nullptr && high.narrow_overwrite != nullptr && !low.has_narrow_write && low.has_wide_value)
      return {written, high.narrow_overwrite};
    if (into > 1 || (written != nullptr && written->count > 2)) return {};
    return {written != nullptr ? written : low.wide_read,
            high.wide_write != nullptr ? high.wide_write : high.wide_read};
  }

  static Finding describe(const Use& outer, const Use& inner) {
    const Use& earlier = *std::min(&outer, &inner);
    const Use& later = *std::max(&outer, &inner);
    return {
        Topic::overlapping_registers, later.location,
        fmt::format("{} here overlaps {} at {}: the value in {} takes {} registers, so move one of the two",
                    later.name(), earlier.name(), earlier.location.file_and_line(), outer.first.name(),
                    outer.count),
        inner.first, earlier.location};
  }

  std::map<Offset, Start> starts_;
  std::set<std::pair<const Statement*, Offset>> reads_;
};

}  // namespace

void find_overlaps(const Survey& survey, Findings& findings) { Overlaps(survey).report(findings); }

}  // namespace hashigo::review
