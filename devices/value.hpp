// Values by the names that options, scenarios and the library use: X0, D0:i32, D0.3, K4M0.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <variant>

#include "devices/data_type.hpp"
#include "devices/model.hpp"

namespace hashigo {

/// A ULINT is held by its bits, and a wide string as UTF-8.
using Number = std::variant<std::int64_t, double, std::string>;

/// Throws Problem for a string.
double as_real(const Number& value);

/// "i16", "f32", "text" and so on; and back, if it is one.
std::string_view type_name(Type type);
std::optional<Type> type_named(std::string_view name);
/// Of one of LeadStudio's, such as the F of D0.F. Throws Problem.
Type type_of_suffix(std::string_view suffix);

/// A name resolved to memory.
struct ValueRef {
  enum class Shape : std::uint8_t { whole, bit_of_word, bit_group };

  /// The name in its plain spelling.
  std::string name;
  Offset offset = nowhere;
  Type type = Type::bit;
  Shape shape = Shape::whole;
  /// Which bit of the word, how many bits in the group, or the most characters in the string.
  unsigned bits = 0;
  /// Empty for a value that is no device.
  Address address{};
  /// Of a variable.
  std::shared_ptr<const DataType> data_type{};

  /// Throws Problem.
  static ValueRef resolve(const Model& model, std::string_view text);

  bool is_real() const { return hashigo::is_real(type); }
  /// In bits.
  unsigned width() const;
  /// The bytes that it lies in.
  Extent extent() const {
    if (shape == Shape::bit_of_word) return {offset + bits / 8, 1};
    if (shape == Shape::bit_group) return {offset, bits};
    return {offset, size_of(type) * (is_text(type) ? bits + 1 : 1)};
  }

  Number read(const Memory& memory) const { return read(memory.at(0)); }
  Number read(const std::uint8_t* memory) const;
  /// `value` must have come through `parse` or `fit`.
  void write(const Model& model, Memory& memory, const Number& value) const;
  /// The same, for a whole value that is no input.
  void write(std::uint8_t* memory, const Number& value) const;

  /// Decimal or hex text as this value would hold it. Throws Problem if it cannot.
  Number parse(std::string_view text) const;
  /// Like `parse`, but for the bound of a comparison, which may lie outside what the value can hold.
  Number parse_bound(std::string_view text) const;
  /// `value` as this value would hold it. Throws Problem if it cannot.
  Number fit(Number value) const;
  std::string format(const Number& value) const;
};

}  // namespace hashigo
