#include "engine/value_carry.hpp"

#include <cstring>
#include <limits>

#include "text/problem.hpp"

namespace hashigo {
namespace {

constexpr std::uint64_t nanoseconds_in_ms = 1'000'000;

bool is_date(DataType::Kind kind) {
  return kind == DataType::Kind::date || kind == DataType::Kind::date_and_time;
}

bool is_length_of_time(DataType::Kind kind) {
  return kind == DataType::Kind::duration || kind == DataType::Kind::time_of_day;
}

bool is_long_number(const Encoding& one) { return one.type == Type::i64 || one.type == Type::u64; }

/// Where the kind was not stored, a time of 64 bits can only have come from another.
bool counts_nanoseconds(const Encoding& one, const Encoding& other) {
  return one.type == Type::u64 &&
         is_length_of_time(one.kind == DataType::Kind::unknown ? other.kind : one.kind);
}

/// Throws Problem if it does not fit.
Number converted(Number value, const Encoding& from, const Encoding& to) {
  const ValueRef target = to.value_at(0);
  if (from.type == Type::u64) {
    auto count = static_cast<std::uint64_t>(std::get<std::int64_t>(value));
    // A number of 64 bits has room for the nanoseconds themselves.
    if (counts_nanoseconds(from, to) && !is_long_number(to)) count /= nanoseconds_in_ms;
    value = std::in_range<std::int64_t>(count) ? Number(static_cast<std::int64_t>(count))
                                               : Number(static_cast<double>(count));
  }
  value = target.fit(std::move(value));
  if (to.kind != DataType::Kind::duration || to.type != Type::u64 || is_long_number(from)) return value;
  const auto whole_ms = static_cast<std::uint64_t>(std::get<std::int64_t>(value));
  if (whole_ms > std::numeric_limits<std::uint64_t>::max() / nanoseconds_in_ms)
    throw Problem("this time is too long");
  return static_cast<std::int64_t>(whole_ms * nanoseconds_in_ms);
}

}  // namespace

ValueRef Encoding::value_at(Offset offset) const {
  return {"", offset, type, ValueRef::Shape::whole, is_text(type) ? width / size_of(type) - 1 : 0};
}

bool carry_value(const Encoding& from, const std::uint8_t* source, const Encoding& to, std::uint8_t* target) {
  if ((is_date(from.kind) && is_length_of_time(to.kind)) ||
      (is_length_of_time(from.kind) && is_date(to.kind)))
    return false;
  if (from.type == to.type && from.width == to.width) {
    std::memcpy(target, source, to.width);
    if (to.type == Type::bit) *target = *target != 0 ? 1 : 0;
    return true;
  }
  try {
    to.value_at(0).write(target, converted(from.value_at(0).read(source), from, to));
    return true;
  } catch (const Problem&) {
    return false;
  }
}

}  // namespace hashigo
