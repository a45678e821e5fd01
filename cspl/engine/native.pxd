# The C forms of the functions in native.py, which says what each does.

from cpython.mem cimport PyMem_Calloc, PyMem_Free
from cpython.pycapsule cimport PyCapsule_GetContext, PyCapsule_GetPointer, PyCapsule_New, PyCapsule_SetContext
from libc.string cimport memcpy

ctypedef Py_ssize_t number  # 64 bits wherever setup.py compiles; Cython mistranslates `except -1` for long long
ctypedef unsigned long long word

cdef extern from *:
    """
    #ifdef _MSC_VER
    #include <intrin.h>
    #define cspl_bit_count(w) ((long long) __popcnt64(w))
    static __inline long long cspl_lowest_bit(unsigned long long w) { unsigned long i; _BitScanForward64(&i, w); return i; }
    static __inline long long cspl_highest_bit(unsigned long long w) { unsigned long i; _BitScanReverse64(&i, w); return i; }
    #else
    #define cspl_bit_count(w) ((long long) __builtin_popcountll(w))
    #define cspl_lowest_bit(w) ((long long) __builtin_ctzll(w))
    #define cspl_highest_bit(w) (63LL - __builtin_clzll(w))
    #endif
    #define cspl_bit(p) (1ULL << ((p) & 63))
    #define cspl_bits_from(p) (~0ULL << ((p) & 63))
    #define cspl_bits_through(p) (~0ULL >> (63 - ((p) & 63)))
    #define cspl_next_random(s) ((s) * 6364136223846793005ULL + 1442695040888963407ULL)
    """
    word bit "cspl_bit" (number position) noexcept
    word bits_from "cspl_bits_from" (number position) noexcept
    word bits_through "cspl_bits_through" (number position) noexcept
    number bit_count "cspl_bit_count" (word value) noexcept
    number lowest_bit "cspl_lowest_bit" (word value) noexcept
    number highest_bit "cspl_highest_bit" (word value) noexcept
    word next_random "cspl_next_random" (word state) noexcept


cdef inline void release(object capsule) noexcept:
    PyMem_Free(PyCapsule_GetPointer(capsule, NULL))

# A block is owned by a capsule in `memory`, under its address. The capsule's context is the block's size.
cdef inline void* allocate(dict memory, size_t size) except NULL:
    cdef void* block = PyMem_Calloc(size + 1, 1)
    if block == NULL:
        raise MemoryError()
    capsule = PyCapsule_New(block, NULL, release)
    PyCapsule_SetContext(capsule, <void*> size)
    memory[<size_t> block] = capsule
    return block

cdef inline void* grow(dict memory, void* old, size_t size) except NULL:
    cdef void* block = allocate(memory, size)
    capsule = memory.pop(<size_t> old)
    memcpy(block, old, <size_t> PyCapsule_GetContext(capsule))
    return block

cdef inline signed char* chars(dict memory, number count) except NULL:
    return <signed char*> allocate(memory, count)

cdef inline int* ints(dict memory, number count) except NULL:
    return <int*> allocate(memory, 4 * count)

cdef inline number* longs(dict memory, number count) except NULL:
    return <number*> allocate(memory, 8 * count)

cdef inline word* words(dict memory, number count) except NULL:
    return <word*> allocate(memory, 8 * count)

cdef inline double* reals(dict memory, number count) except NULL:
    return <double*> allocate(memory, 8 * count)

cdef inline number* longs_from(dict memory, object values) except NULL:
    cdef number* block = longs(memory, len(values))
    cdef number position = 0
    for value in values:
        block[position] = value
        position += 1
    return block

cdef inline signed char* grow_chars(dict memory, signed char* old, number count) except NULL:
    return <signed char*> grow(memory, old, count)

cdef inline int* grow_ints(dict memory, int* old, number count) except NULL:
    return <int*> grow(memory, old, 4 * count)

cdef inline number* grow_longs(dict memory, number* old, number count) except NULL:
    return <number*> grow(memory, old, 8 * count)

cdef inline word* grow_words(dict memory, word* old, number count) except NULL:
    return <word*> grow(memory, old, 8 * count)

cdef inline double* grow_reals(dict memory, double* old, number count) except NULL:
    return <double*> grow(memory, old, 8 * count)
