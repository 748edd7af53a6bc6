#pragma once

#include <assimp/mesh.h>

#include "compiler/import/conventions.h"

namespace leafbin {

/// One of Assimp's arrays, which can be null whatever its count says.
template <class T>
std::span<T> items(T* first, unsigned count) {
    return {first, first != nullptr ? count : 0};
}

inline Vec3 to_vec3(const aiVector3D& v) {
    return {v.x, v.y, v.z};
}

/// Converts the vertices, and leaves the faces to the caller.
SourceMesh vertices_of(const aiMesh& from, Exporter exporter, Import& import);

}  // namespace leafbin
