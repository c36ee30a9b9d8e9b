// Times and dates as IEC 61131-3 writes them: T#1S500MS, D#2025-03-01, TOD#12:00:00, DT#2025-03-01-12:00:00.
#pragma once

#include <optional>

#include "devices/data_type.hpp"

namespace hashigo {

struct TimeValue {
  const DataType* type = nullptr;
  /// As that type stores it.
  std::uint64_t count = 0;
};

/// TIME on a model that counts it in ns. From outside the program it is still seen in ms.
const DataType& fine_time_type();
bool is_fine_time(const DataType& type);

/// Nothing unless it starts like one. Throws Problem if it then goes wrong. With `is_fine`, T# gives a
/// `fine_time_type`.
std::optional<TimeValue> parse_time_literal(std::string_view text, bool is_fine = false);

std::string time_literal(DataType::Kind kind, Type storage, std::uint64_t count, bool is_fine = false);

}  // namespace hashigo
