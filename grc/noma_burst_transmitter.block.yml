id: noma_burst_transmitter
label: Burst Transmitter
category: '[NOMA]/Radio'

parameters:
- id: burst_format
  label: Format
  dtype: raw
  default: noma.BurstFormat(payload_symbols=8192)
- id: idle_samples
  label: Idle Samples
  dtype: int
  default: '0'
- id: tail_samples
  label: Tail Samples
  dtype: int
  default: '0'
  hide: ${ 'part' if idle_samples else 'all' }

inputs:
- label: symbols
  domain: stream
  dtype: complex
  multiplicity: ${ getattr(burst_format, 'tx_antennas', 1) }

outputs:
- label: tx
  domain: stream
  dtype: complex
  multiplicity: ${ getattr(burst_format, 'tx_antennas', 1) }

asserts:
- ${ isinstance(burst_format, noma.BurstFormat) }
- ${ 0 <= idle_samples <= 2**30 }
- ${ 0 <= tail_samples <= 2**30 }

templates:
  imports: from gnuradio import noma
  make: |-
    noma.burst_transmitter(
        burst_format=${burst_format},
        idle_samples=${idle_samples},
        tail_samples=${tail_samples} if ${idle_samples} else 0,
    )

documentation: |
  Adds a preamble, a header and pilots to each payload of symbols, and shapes the
  pulses. Samples stay under 1.

  Format: the same at both ends. Make the payload a whole number of every user's frames.

  Idle Samples: for SoapySDR, a few thousand: the stream then never pauses. For UHD, 0,
  with the length tag packet_len.

  Tail Samples: more zeros at the end, as a SoapySDR radio drops its queue when the
  flowgraph ends. noma.radio.DEEPEST_QUEUE is enough for any.

file_format: 1
