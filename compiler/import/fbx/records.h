// The tree of records that an FBX file is, in its binary or its text form.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace leafbin {

/// One value of a record. Its bytes point into the file, which must outlive it.
struct FbxValue {
    /// The type's letter in a binary file, in which a small letter is an array and S or R a string of bytes. A text
    /// file has only D for a number, S, and `a` for an array.
    char type = 'D';
    double real = 0;
    std::int64_t whole = 0;
    /// A string, or the elements of an array, which are decoded only if they are asked for.
    std::string_view bytes;
    std::uint32_t count = 0;
    bool is_deflated = false;

    bool is_text() const { return type == 'S' || type == 'R'; }
    /// The elements of an array. It fails if they are damaged.
    std::vector<double> numbers() const;
};

struct FbxRecord {
    std::string_view name;
    std::vector<FbxValue> values;
    std::vector<FbxRecord> children;

    /// These return an empty record or value for one that is missing.
    const FbxRecord& child(std::string_view named) const;
    const FbxValue& value(std::size_t index = 0) const;
};

bool is_binary_fbx(std::span<const std::byte> file);
/// These return a record whose children are the file's sections. They fail if it is damaged, or older than FBX 7.
FbxRecord read_binary_fbx(std::span<const std::byte> file);
FbxRecord read_text_fbx(std::string_view text);

}  // namespace leafbin
