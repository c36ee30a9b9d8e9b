#include "devices/value.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>

#include "devices/time_literal.hpp"
#include "text/iec_text.hpp"
#include "text/problem.hpp"
#include "text/spelling.hpp"

namespace hashigo {
namespace {

constexpr std::array<std::string_view, 13> type_names{"bit", "i8",  "u8",  "i16", "u16",  "i32",      "u32",
                                                      "i64", "u64", "f32", "f64", "text", "wide_text"};

Address word_address(const Model& model, std::string_view text, std::string_view whole_name) {
  const Address address = model.address(text);
  if (address.type() != Type::bit) return address;
  if (address.device->kind == DeviceKind::timer || address.device->kind == DeviceKind::counter) {
    throw Problem("{} is a contact: its current value is {}", address.name(),
                  model.current_value(address).name());
  }
  throw Problem("{} needs a word device, and {} is a bit", whole_name, address.name());
}

/// `suffix` is with its colon or dot.
ValueRef typed_words(const Model& model, std::string_view device, const std::string& suffix, Type type) {
  const std::string text = std::string(device) + suffix;
  const Address address = word_address(model, device, text);
  const bool is_pair = model.starts_pair(address) && size_of(type) == 4;
  const Offset each = size_of(address.type());
  if (!is_pair) address.require_room(static_cast<int>((type_stored_as(type).size + each - 1) / each), text);
  return {address.name() + suffix,
          address.offset(),
          type,
          ValueRef::Shape::whole,
          is_text(type) ? DataType::default_string_length : 0,
          address};
}

ValueRef bit_of_word(const Model& model, std::string_view text, std::size_t dot) {
  const Address address = word_address(model, text.substr(0, dot), text);
  const auto bit = parse_integer(text.substr(dot + 1));
  const unsigned width = 8 * size_of(address.type());
  if (!bit || *bit < 0 || *bit >= width) {
    throw Problem("{} does not exist: the bits of {} are numbered 0 to {}", text, address.name(), width - 1);
  }
  return {fmt::format("{}.{}", address.name(), *bit),
          address.offset(),
          Type::bit,
          ValueRef::Shape::bit_of_word,
          static_cast<unsigned>(*bit),
          address};
}

/// %MX4.3, or %M4.3.
ValueRef bit_of_image(const Model& model, std::string_view area, std::string_view digits) {
  const std::string letters = upper(area) + 'X';
  const int number = model.has_images() ? bit_number(letters, digits) : 0;
  const Address byte = model.address(upper(area) + 'B', std::to_string(number / 8));
  return {fmt::format("{}{}.{}", letters, number / 8, number % 8),
          byte.offset(),
          Type::bit,
          ValueRef::Shape::bit_of_word,
          static_cast<unsigned>(number % 8),
          byte};
}

ValueRef bit_group(const Model& model, std::string_view text, std::size_t device_start) {
  const auto digits = parse_integer(text.substr(1, device_start - 1));
  const Address address = model.address(text.substr(device_start));
  if (!digits || *digits < 1 || *digits > 8 || address.type() != Type::bit) {
    throw Problem("{} is not a bit group: write K1 to K8 and a bit device, such as K4M0", text);
  }
  address.require_room(static_cast<int>(4 * *digits), text);
  return {fmt::format("K{}{}", *digits, address.name()),
          address.offset(),
          Type::u32,
          ValueRef::Shape::bit_group,
          static_cast<unsigned>(4 * *digits),
          address};
}

std::optional<std::string_view> hex_digits(std::string_view text) {
  for (const std::string_view prefix : {"H", "0X", "16#"}) {
    if (upper(text.substr(0, prefix.size())) == prefix) return text.substr(prefix.size());
  }
  return std::nullopt;
}

Number from_bits(Type type, std::uint64_t bits) {
  switch (type) {
    case Type::bit: return std::int64_t{bits != 0 ? 1 : 0};
    case Type::i8: return std::int64_t{static_cast<std::int8_t>(bits)};
    case Type::i16: return std::int64_t{static_cast<std::int16_t>(bits)};
    case Type::i32: return std::int64_t{static_cast<std::int32_t>(bits)};
    case Type::f32: return double{std::bit_cast<float>(static_cast<std::uint32_t>(bits))};
    case Type::f64: return std::bit_cast<double>(bits);
    default: return static_cast<std::int64_t>(bits);
  }
}

std::uint64_t to_bits(Type type, const Number& value) {
  if (type == Type::f32) return std::bit_cast<std::uint32_t>(static_cast<float>(std::get<double>(value)));
  if (type == Type::f64) return std::bit_cast<std::uint64_t>(std::get<double>(value));
  return static_cast<std::uint64_t>(std::get<std::int64_t>(value));
}

/// How many of a value's own counts make one as the outside sees it: a TIME is always seen in ms.
std::uint64_t scale_of(const ValueRef& value) {
  return value.type == Type::u64 && value.data_type && is_fine_time(*value.data_type) ? 1'000'000 : 1;
}

/// TRUE, T#1S, the name of an enumeration's value, and the like.
std::optional<std::int64_t> named_value(const ValueRef& target, std::string_view text) {
  const std::string word = upper(text);
  if (target.width() == 1 && (word == "TRUE" || word == "FALSE")) return word == "TRUE" ? 1 : 0;
  if (!target.data_type) return std::nullopt;
  const std::uint64_t scale = scale_of(target);
  if (const auto time = parse_time_literal(text, scale > 1)) {
    if (!is_same_type(*time->type, *target.data_type))
      throw Problem("{} is a {}, and {} is not", target.name, target.data_type->name, text);
    if (time->count % scale != 0)
      throw Problem("{} is set and read in whole ms, not as {}", target.name, text);
    return static_cast<std::int64_t>(time->count / scale);
  }
  const auto& names = target.data_type->names;
  const auto found = names.find(word.substr(word.find_first_of(".#") + 1));
  return found == names.end() ? std::nullopt : std::optional(found->second);
}

/// Also inf, -inf and nan. A float is read as one, since to round twice can miss it by its last bit.
std::optional<double> real_value(Type type, std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  const auto read_as = [&](auto number) -> std::optional<double> {
    const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (error != std::errc{} || stop != text.data() + text.size()) return std::nullopt;
    // Not every library keeps the sign of a NaN.
    return std::copysign(double{number}, text.starts_with('-') ? -1.0 : 1.0);
  };
  const auto single = type == Type::f32 ? read_as(0.0F) : std::nullopt;
  return single ? single : read_as(0.0);
}

}  // namespace

double as_real(const Number& value) {
  if (std::holds_alternative<std::string>(value)) throw Problem("this is a string, not a number");
  return std::holds_alternative<double>(value) ? std::get<double>(value)
                                               : static_cast<double>(std::get<std::int64_t>(value));
}

std::string_view type_name(Type type) { return type_names.at(static_cast<std::size_t>(type)); }

std::optional<Type> type_named(std::string_view name) {
  const auto* found = std::find(type_names.begin(), type_names.end(), lower(name));
  return found == type_names.end() ? std::nullopt
                                   : std::optional(static_cast<Type>(found - type_names.begin()));
}

Type type_of_suffix(std::string_view suffix) {
  constexpr std::array<std::pair<std::string_view, Type>, 10> suffixes{{
      {"S", Type::i16},
      {"U", Type::u16},
      {"D", Type::i32},
      {"UD", Type::u32},
      {"L", Type::i64},
      {"UL", Type::u64},
      {"F", Type::f32},
      {"DF", Type::f64},
      {"T", Type::text},
      {"DT", Type::wide_text},
  }};
  for (const auto& [name, type] : suffixes) {
    if (name == upper(suffix)) return type;
  }
  throw Problem(".{} is no suffix: use a bit from .0 to .15, or .S, .U, .D, .UD, .L, .UL, .F, .DF, .T or .DT",
                suffix);
}

ValueRef ValueRef::resolve(const Model& model, std::string_view text) {
  if (const auto [letters, digits] = split_device(text);
      text.starts_with('%') &&
      (letters.size() == 2 || (letters.size() == 3 && upper(letters).ends_with('X'))))
    return bit_of_image(model, letters.substr(0, 2), digits);
  if (const auto colon = text.find(':'); colon != std::string_view::npos) {
    const auto type = type_named(text.substr(colon + 1));
    if (!type || *type < Type::i16 || is_text(*type))
      throw Problem("'{}' is not a type: use i16, u16, i32, u32, i64, u64, f32 or f64",
                    lower(text.substr(colon + 1)));
    return typed_words(model, text.substr(0, colon), lower(text.substr(colon)), *type);
  }
  if (const auto dot = text.find('.'); dot != std::string_view::npos) {
    if (!model.has_iec || parse_integer(text.substr(dot + 1))) return bit_of_word(model, text, dot);
    return typed_words(model, text.substr(0, dot), upper(text.substr(dot)),
                       type_of_suffix(text.substr(dot + 1)));
  }
  const auto after_digits = text.find_first_not_of(decimal_digits, 1);
  if (upper(text).starts_with('K') && after_digits > 1 && after_digits != std::string_view::npos) {
    return bit_group(model, text, after_digits);
  }
  const Address address = model.address(text);
  return {address.name(), address.offset(), address.type(), Shape::whole, 0, address};
}

unsigned ValueRef::width() const {
  if (shape == Shape::bit_group) return bits;
  return type == Type::bit ? 1 : 8 * size_of(type);
}

Number ValueRef::read(const std::uint8_t* memory) const {
  const std::uint8_t* at = memory + offset;
  std::uint64_t raw = 0;
  if (shape == Shape::bit_of_word) return std::int64_t{(at[bits / 8] >> (bits % 8)) & 1};
  if (type == Type::text) return std::string(at, std::find(at, at + bits, 0));
  if (type == Type::wide_text) {
    std::u16string wide(bits, 0);
    std::memcpy(wide.data(), at, 2 * wide.size());
    return wide_text(wide.substr(0, wide.find(u'\0')));
  }
  if (shape == Shape::bit_group) {
    for (unsigned i = 0; i < bits; ++i) raw |= std::uint64_t{at[i]} << i;
  } else {
    std::memcpy(&raw, at, size_of(type));
  }
  return from_bits(type, raw / scale_of(*this));
}

void ValueRef::write(std::uint8_t* memory, const Number& value) const {
  if (!is_text(type)) {
    const std::uint64_t raw = to_bits(type, value) * scale_of(*this);
    std::memcpy(memory + offset, &raw, size_of(type));
  } else if (const auto& text = std::get<std::string>(value); type == Type::text) {
    std::memcpy(memory + offset, text.c_str(), text.size() + 1);
  } else {
    const std::u16string wide = wide_units(text);
    std::memcpy(memory + offset, wide.c_str(), 2 * (wide.size() + 1));
  }
}

void ValueRef::write(const Model& model, Memory& memory, const Number& value) const {
  if (shape == Shape::whole && type != Type::bit) {
    write(memory.at(0), value);
    return model.set_terminals(memory, offset, 0, width());
  }
  const std::uint64_t raw = to_bits(type, value);
  if (shape == Shape::bit_of_word) {
    put_bit(memory.at(offset), bits, raw != 0);
    model.set_terminals(memory, offset, bits, 1);
  } else {
    for (unsigned i = 0; i < width(); ++i) model.set_bit(memory, offset + i, ((raw >> i) & 1U) != 0);
    model.set_terminals(memory, offset, 0, 8);
  }
}

Number ValueRef::parse_bound(std::string_view text) const {
  if (is_text(type)) {
    const bool is_quoted = text.size() >= 2 && text.find_first_of("'\"") == 0 && text.front() == text.back();
    return is_quoted ? unescaped(text) : std::string(text);
  }
  if (const auto named = named_value(*this, text)) return *named;
  if (std::uint64_t large = 0; type == Type::u64) {
    const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), large);
    if (error == std::errc{} && stop == text.data() + text.size()) return static_cast<std::int64_t>(large);
  }
  if (const auto digits = hex_digits(text)) {
    std::uint64_t raw = 0;
    const char* end = digits->data() + digits->size();
    const auto [stop, error] = std::from_chars(digits->data(), end, raw, 16);
    if (error != std::errc{} || stop != end) throw Problem("'{}' is not a hex number", text);
    if (width() < 64 && raw >> width() != 0) {
      throw Problem("{} does not fit {}, which has {}", text, name, counted(width(), "bit"));
    }
    return from_bits(type, raw);
  }
  const auto real = real_value(type, text);
  if (!real) throw Problem("'{}' is not a value: write a number such as -5, 1.5 or H1F", text);
  const auto whole = parse_integer(text);
  return whole && !is_real() ? *whole : fit(*real);
}

Number ValueRef::parse(std::string_view text) const {
  const Number value = parse_bound(text);
  const bool is_by_bits =
      !is_text(type) && (hex_digits(text) || (type == Type::u64 && !text.starts_with('-')));
  return is_by_bits && scale_of(*this) == 1 ? value : fit(value);
}

Number ValueRef::fit(Number value) const {
  if (is_text(type)) {
    const std::string* text = std::get_if<std::string>(&value);
    if (text == nullptr) throw Problem("{} is a string, not a number", name);
    if ((type == Type::text ? text->size() : wide_units(*text).size()) > bits)
      throw Problem("{} holds at most {} {}", name, bits, type == Type::text ? "bytes" : "characters");
    return value;
  }
  const double real = as_real(value);
  if (type == Type::f64) return real;
  if (type == Type::f32) {
    // Half a unit past the largest float still rounds to it.
    if (std::isfinite(real) && std::abs(real) >= 0x1.ffffffp127)
      throw Problem("{} is too large for {}", real, name);
    return double{static_cast<float>(real)};
  }
  if (std::holds_alternative<double>(value)) {
    if (real != std::trunc(real)) throw Problem("{} holds whole numbers, not {}", name, real);
    if (std::abs(real) >= 0x1p63) throw Problem("{} is too large for {}", real, name);
    value = static_cast<std::int64_t>(real);
  }
  if (type == Type::u64 && real < 0) throw Problem("{} holds no negative numbers", name);
  if (const std::uint64_t most = std::numeric_limits<std::uint64_t>::max() / scale_of(*this);
      to_bits(type, value) > most)
    throw Problem("{} holds at most {} ms", name, most);
  if (size_of(type) == 8) return value;

  const std::int64_t whole = std::get<std::int64_t>(value);
  const std::int64_t span = std::int64_t{1} << width();
  // A group as wide as a word may also be given as the signed number that a program sees in it.
  if (shape == Shape::bit_group && bits % 16 == 0 && whole < 0 && whole >= -span / 2) return whole + span;
  const std::int64_t least = is_signed(type) ? -span / 2 : 0;
  if (whole >= least && whole < least + span) return whole;
  if (type == Type::bit) throw Problem("{} is a bit: it is 0 or 1, not {}", name, whole);
  const bool plain_word = type == Type::i16 && !data_type && address.device != nullptr &&
                          address.device->kind == DeviceKind::data;
  throw Problem("{} holds {} to {}, not {}{}", name, least, least + span - 1, whole,
                plain_word ? fmt::format(": for more, use {0}:u16 or {0}:i32", address.name()) : "");
}

std::string ValueRef::format(const Number& value) const {
  if (is_text(type)) return escaped(std::get<std::string>(value), type == Type::text ? '\'' : '"');
  if (type == Type::u64) return std::to_string(static_cast<std::uint64_t>(std::get<std::int64_t>(value)));
  if (type == Type::f32) return fmt::format("{}", static_cast<float>(std::get<double>(value)));
  return std::visit([](const auto& number) { return fmt::format("{}", number); }, value);
}

}  // namespace hashigo
