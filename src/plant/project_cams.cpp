#include "plant/project_cams.hpp"

#include <algorithm>

#include "plant/cam_file.hpp"
#include "text/spelling.hpp"
#include "text/table_numbers.hpp"

namespace hashigo {
namespace {

/// Far more than the points of any cam take.
constexpr std::size_t largest_cam_file_mb = 2;

double number_of(const CamCell& cell) {
  if (!cell.number || !motion::is_sound(*cell.number))
    fail_at(cell.location, fmt::format("'{}' is not a number", cell.text));
  return *cell.number;
}

/// A number of JSON has a decimal point, and one in quotes may have a comma.
CamCell cell_of(const Json& json) {
  const TableNumber number(json.scalar);
  const bool has_comma = json.scalar.find(',') != std::string::npos;
  return {json.scalar, json.location, number.value(has_comma && number.value(',') ? ',' : '.')};
}

SourcePtr read_cam_file(const Json& name) {
  SourcePtr source =
      name.blame([&] { return read_source(path_beside(name.location.source->name(), name.text())); });
  if (source->text().size() > largest_cam_file_mb << 20U)
    name.fail(fmt::format("{} is larger than {} MB, which is the limit for a cam", name.text(),
                          largest_cam_file_mb));
  return source;
}

/// From a list of points, or from the file that it names.
std::vector<CamRow> rows_in(const Json& json, std::size_t most, Diagnostics& diagnostics) {
  if (json.kind != Json::Kind::list) return read_cam_rows(read_cam_file(json), most, diagnostics);
  std::vector<CamRow> rows;
  for (const Json* point : json.items()) {
    if (rows.size() == most) break;
    CamRow& row = rows.emplace_back(CamRow{point->location});
    std::size_t column = 0;
    for (const Json* cell : point->items()) row.add(column++, cell_of(*cell));
  }
  return rows;
}

bool is_straight(const CamRow& row) {
  const auto& cell = row.cells[curve_column];
  if (!cell) return !row.cells[velocity_column];
  const std::string name = cell->number ? fmt::format("{}", *cell->number) : lower(cell->text);
  if (std::ranges::count(split("0 1 na line 直线", " "), name) > 0) return true;
  if (std::ranges::count(split("5 quintic poly5 5次曲线 五次曲线", " "), name) == 0)
    fail_at(cell->location,
            fmt::format("there is no curve '{}': use 1 or line, or 5 or quintic", cell->text));
  return false;
}

/// A point with no velocity takes that of a line beside it; or else the mean slope there, and 0 at an end.
void fill_in_velocities(const std::vector<CamRow>& rows, std::vector<motion::CamPoint>& points) {
  const auto slope_to = [&](std::size_t i) {
    return (points[i].distance - points[i - 1].distance) / (points[i].phase - points[i - 1].phase);
  };
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (rows[i].cells[velocity_column]) continue;
    const bool has_next = i + 1 < points.size();
    points[i].velocity = i > 0 && points[i].is_straight          ? slope_to(i)
                         : has_next && points[i + 1].is_straight ? slope_to(i + 1)
                         : i > 0 && has_next                     ? (slope_to(i) + slope_to(i + 1)) / 2
                                                                 : 0;
  }
}

motion::CamPtr curve_of(const std::vector<CamRow>& rows, const Json& json, std::size_t most_points) {
  std::vector<motion::CamPoint> points;
  for (const CamRow& row : rows) {
    if (!row.cells[phase_column] || !row.cells[distance_column])
      fail_at(row.location, "a point needs a phase and a distance");
    const auto number = [&](CamColumn column) {
      return row.cells.at(column) ? number_of(*row.cells.at(column)) : 0;
    };
    if (!points.empty() && number(phase_column) <= points.back().phase)
      fail_at(row.cells[phase_column]->location,
              fmt::format("the phases must rise, and the one before is {}", points.back().phase));
    if (points.size() == most_points)
      fail_at(row.location, fmt::format("a cam has at most {} points", most_points));
    points.push_back({number(phase_column), number(distance_column), number(velocity_column),
                      number(acceleration_column), is_straight(row)});
  }
  if (points.size() < 2) json.fail("a cam needs at least two points");
  fill_in_velocities(rows, points);
  auto curve = motion::CamCurve::through(std::move(points));
  if (!curve) json.fail("two points of this cam are too close together");
  return curve;
}

motion::Tappet read_tappet(const Json& json) {
  json.allow_keys({"phase", "forward", "backward"});
  const auto action = [&](std::string_view key) {
    const std::vector<std::string> names{"none", "on", "off", "invert"};
    const Json* name = json.find(key);
    if (name == nullptr) return motion::Tappet::Action::none;
    const auto found = std::ranges::find(names, name->text());
    if (found == names.end()) name->fail(suggest(name->text(), names));
    return static_cast<motion::Tappet::Action>(found - names.begin());
  };
  return {json.at("phase").real(), action("forward"), action("backward")};
}

}  // namespace

CamSetup read_cam(const Model& model, const Json& json, const std::vector<CamSetup>& earlier,
                  Diagnostics& diagnostics) {
  if (earlier.size() == most_cams) json.fail(fmt::format("there can be at most {} cams", most_cams));
  const auto numbered_points = static_cast<std::size_t>(model.motion.numbered_cam_points);
  const bool has_keys = json.kind == Json::Kind::object && numbered_points > 0;
  const Json& points = has_keys ? json.at("points") : json;
  const std::size_t most_points = numbered_points > 0 ? numbered_points : CamTableRef::most_nodes;
  CamSetup cam{json.key, json.location, static_cast<int>(earlier.size()) + 1,
               curve_of(rows_in(points, most_points + 1, diagnostics), points, most_points)};
  if (has_keys) {
    json.allow_keys({"points", "number", "tappets"});
    if (const Json* number = json.find("number"))
      cam.number = static_cast<int>(number->integer(1, most_cams));
    if (const Json* tappets = json.find("tappets")) {
      for (const Json* one : tappets->items()) cam.tappets.push_back(read_tappet(*one));
      if (cam.tappets.size() > motion::Tappets::most)
        tappets->fail(fmt::format("a cam has at most {} tappets", motion::Tappets::most));
    }
  }
  if (const auto other = std::ranges::find(earlier, cam.number, &CamSetup::number); other != earlier.end())
    json.fail(fmt::format(R"({} already has the number {}: give this cam another "number")", other->name,
                          cam.number));
  return cam;
}

}  // namespace hashigo
