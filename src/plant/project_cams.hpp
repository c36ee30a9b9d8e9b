// Reads the cam tables of a project, from CSV files or from lists of points.
#pragma once

#include "devices/model.hpp"
#include "instructions/motion/setup.hpp"
#include "text/diagnostic.hpp"
#include "text/json.hpp"

namespace hashigo {

/// `earlier` are those before it in the same PLC. It adds warnings to `diagnostics`, and throws FileError.
CamSetup read_cam(const Model& model, const Json& json, const std::vector<CamSetup>& earlier,
                  Diagnostics& diagnostics);

}  // namespace hashigo
