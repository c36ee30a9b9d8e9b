// Numbers as spreadsheets write them in each country: 1150.5, 1,150.5, 1.150,5 or 1 150,5.
#pragma once

#include <optional>
#include <string_view>

namespace hashigo {

/// One cell's number. "1.150" has two readings, and the other cells of its table must choose.
class TableNumber {
 public:
  explicit TableNumber(std::string_view text);

  bool is_number() const { return with_point_ || with_comma_; }
  bool is_ambiguous() const { return with_point_ && with_comma_ && with_point_ != with_comma_; }
  /// The decimal mark, '.' or ',', if it can be read with only one of them.
  std::optional<char> shown_mark() const;
  /// Nothing if it cannot be read with that decimal mark.
  std::optional<double> value(char mark) const { return mark == '.' ? with_point_ : with_comma_; }

 private:
  std::optional<double> with_point_;
  std::optional<double> with_comma_;
};

}  // namespace hashigo
