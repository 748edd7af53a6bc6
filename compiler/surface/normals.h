// Makes the vertex normals that a scene lacks.
#pragma once

#include "compiler/model/soup.h"

namespace leafbin {

/// Gives a normal to every vertex of a snapped soup that has none: smooth between faces that meet at less than
/// `crease_degrees`, and hard otherwise.
void make_missing_normals(Soup& soup, float crease_degrees);

}  // namespace leafbin
