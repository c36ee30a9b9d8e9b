// The "tasks" of a PLC in a project.
#pragma once

#include "language/task.hpp"
#include "text/json.hpp"

namespace hashigo {

/// Throws FileError. What depends on the program or on the model's limits is left to the compiler.
std::vector<TaskSetting> read_tasks(const Model& model, const Json& json);

}  // namespace hashigo
