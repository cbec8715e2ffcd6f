// SPDX-License-Identifier: GPL-3.0-or-later
// What mappers, cancellers and blocks know of a code, whatever its family.
#pragma once

#include <gnuradio/noma/api.h>

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace gr::noma::codes {

//! Each family reads those that apply to it.
struct decoder_options {
    //! Or "sum-product". For turbo codes these are scaled max-log-MAP and log-MAP.
    std::string algorithm = "min-sum";
    int max_iterations = 20; //!< 1 to 10000
    bool early_stop = true;  //!< stop a frame as soon as it is decoded
    int threads = 1;         //!< 1 to 256; they share a call's frames
    int list_size = 8;       //!< for polar codes, 1 to 32; 1 is successive cancellation
};

//! Where results go. Any pointer but `bits` may be null.
struct decoder_output {
    uint8_t* bits = nullptr;       //!< frames x k
    uint8_t* ok = nullptr;         //!< a frame's checks hold, and no bit is undecided
    int32_t* iterations = nullptr; //!< one for each frame
    //! Only from a code that has_soft_output():
    float* message_llrs = nullptr; //!< frames x k posteriors
    float* sent_llrs = nullptr;    //!< frames x n posteriors

    //! Where the bits and the verdicts go from this frame on.
    decoder_output from(size_t frame, size_t k) const
    {
        return { bits + frame * k,
                 ok != nullptr ? ok + frame : nullptr,
                 iterations != nullptr ? iterations + frame : nullptr };
    }
};

//! A family's encoder. One thread at a time may use it.
class NOMA_API encoder_engine
{
public:
    virtual ~encoder_engine() = default;
    /*!
     * \param messages frames x k bits, one to a byte; only a byte's lowest bit counts
     * \param words    frames x n bits
     */
    virtual void encode(const uint8_t* messages, uint8_t* words, size_t frames) = 0;
};

//! A family's decoder, for one thread and one instruction set.
class NOMA_API decoder_engine
{
public:
    virtual ~decoder_engine() = default;
    //! Decodes frames `first` to `last` - 1; the pointers are those of frame 0.
    virtual void decode(const float* llrs,
                        size_t first,
                        size_t last,
                        const decoder_output& output) = 0;
    //! How many frames a call needs to reach full speed.
    virtual size_t batch_frames() const = 0;
};

//! Immutable, so threads may share it. It must be held by a shared pointer.
class NOMA_API code : public std::enable_shared_from_this<code>
{
public:
    using sptr = std::shared_ptr<code>;

    static constexpr int max_length = 1 << 20;

    virtual ~code() = default;

    virtual int k() const = 0; //!< message bits
    virtual int n() const = 0; //!< transmitted bits

    virtual std::unique_ptr<encoder_engine> make_encoder() = 0;
    //! \param options already checked
    virtual std::unique_ptr<decoder_engine>
    make_decoder(const decoder_options& options) = 0;

    virtual bool has_soft_output() const { return false; }
    //! For multilevel coding, the code of each bit of a symbol's label. Otherwise none.
    virtual std::vector<sptr> levels() const { return {}; }

protected:
    template <class Family>
    std::shared_ptr<Family> shared_as()
    {
        return std::static_pointer_cast<Family>(shared_from_this());
    }
};

//! One code for each user, with null for none. A vector of any one family converts to it.
struct code_list : std::vector<code::sptr> {
    using std::vector<code::sptr>::vector;

    template <class Family>
    // NOLINTNEXTLINE(google-explicit-constructor)
    code_list(const std::vector<std::shared_ptr<Family>>& codes)
        : vector(codes.begin(), codes.end())
    {
    }
};

/*!
 * Whether `a`'s words are `b`'s, judged by a few messages.
 * \param order if not empty, the bit of `b`'s word that each bit of `a`'s must be
 */
NOMA_API bool have_same_words(code& a, code& b, const std::vector<int>& order = {});

} // namespace gr::noma::codes
