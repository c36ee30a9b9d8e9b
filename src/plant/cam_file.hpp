// Reads the points of a cam from a CSV file, as spreadsheets save it and as people type it.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "text/diagnostic.hpp"

namespace hashigo {

/// In the order of a file with no header.
enum CamColumn : std::uint8_t {
  phase_column,
  distance_column,
  velocity_column,
  acceleration_column,
  curve_column,
  no_column
};

struct CamCell {
  std::string text;
  Location location;
  /// Nothing if it is no number.
  std::optional<double> number{};
};

struct CamRow {
  Location location;
  std::array<std::optional<CamCell>, no_column> cells{};

  /// An empty cell is left out. Throws FileError for one past the last column.
  void add(std::size_t column, CamCell cell);
};

/// It stops after `most` points. Throws FileError.
std::vector<CamRow> read_cam_rows(const SourcePtr& source, std::size_t most, Diagnostics& diagnostics);

}  // namespace hashigo
