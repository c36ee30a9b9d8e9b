// The error codes that all of the Xinje's high-speed I/O blocks give.
#pragma once

#include "instructions/block.hpp"

namespace hashigo::blocks {

/// The manual shows only the first, so the others are ours.
enum HsioError : std::uint8_t { hsio_ok, hsio_parameter, hsio_port };

inline const DataType& hsio_error_type() {
  static const DataType type = enumeration("HSIO_ERROR", "ERR_OK ERR_PARAMETER ERR_PORT");
  return type;
}

}  // namespace hashigo::blocks
