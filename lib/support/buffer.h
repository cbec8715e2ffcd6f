// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <new>
#include <vector>

namespace gr::noma {

//! The widest vector of any target.
constexpr size_t max_vector_bytes = 64;
constexpr size_t max_float_lanes = max_vector_bytes / sizeof(float);

constexpr size_t div_up(size_t value, size_t step) { return (value + step - 1) / step; }
constexpr size_t round_up(size_t value, size_t step)
{
    return div_up(value, step) * step;
}

template <class T>
struct vector_allocator {
    using value_type = T;
    vector_allocator() = default;
    template <class U>
    explicit vector_allocator(const vector_allocator<U>& /*other*/)
    {
    }
    T* allocate(size_t count)
    {
        void* memory = ::operator new(count * sizeof(T), alignment_for(count));
#ifdef MADV_HUGEPAGE
        if (count * sizeof(T) >= huge_page)
            madvise(memory, count * sizeof(T), MADV_HUGEPAGE);
#endif
        return static_cast<T*>(memory);
    }
    void deallocate(T* memory, size_t count)
    {
        ::operator delete(memory, alignment_for(count));
    }
    bool operator==(const vector_allocator& /*other*/) const { return true; }
    bool operator!=(const vector_allocator& /*other*/) const { return false; }

private:
    // Large arrays are read in no order, and small pages would not all stay in the TLB.
    static constexpr size_t huge_page = 1 << 21;

    static std::align_val_t alignment_for(size_t count)
    {
        return std::align_val_t{ count * sizeof(T) >= huge_page ? huge_page
                                                                : max_vector_bytes };
    }
};

//! Storage that is aligned for every target.
template <class T>
using buffer = std::vector<T, vector_allocator<T>>;

//! A zeroed buffer in which a whole vector may be accessed at any index up to `count`.
template <class T>
buffer<T> padded(size_t count)
{
    return buffer<T>(count + max_vector_bytes / sizeof(T));
}

//! Some rows of a `planes`. Unlike those, it can stay in registers past a loop's stores.
struct rows_view {
    const float* operator[](size_t row) const { return first + row * stride; }

    const float* first;
    size_t stride;
};

//! Equally long rows of floats, each aligned and padded like padded().
class planes
{
public:
    planes() = default;
    planes(size_t rows, size_t length)
        : d_stride(round_up(length, max_float_lanes) + max_float_lanes),
          d_data(rows * d_stride)
    {
    }
    float* operator[](size_t row) { return d_data.data() + row * d_stride; }
    const float* operator[](size_t row) const { return d_data.data() + row * d_stride; }
    rows_view from(size_t row, size_t at) const
    {
        return { (*this)[row] + at, d_stride };
    }
    size_t stride() const { return d_stride; }
    size_t rows() const { return d_stride != 0 ? d_data.size() / d_stride : 0; }

private:
    size_t d_stride = 0;
    buffer<float> d_data;
};

} // namespace gr::noma
