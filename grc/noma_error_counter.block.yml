id: noma_error_counter
label: Error Counter
category: '[NOMA]/Measurement'

parameters:
- id: frame_bits
  label: Frame Bits
  dtype: int
  default: '1024'
- id: soft
  label: Received
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: [Bits, LLRs]
  option_attributes:
    type: [byte, float]
  hide: ${ 'part' if str(soft) == 'False' else 'none' }
- id: max_frames
  label: Frame Limit
  dtype: int
  default: '0'
  category: Options
  hide: part

inputs:
- label: sent
  domain: stream
  dtype: byte
- label: received
  domain: stream
  dtype: ${ soft.type }

outputs:
- label: ber
  domain: stream
  dtype: float
  optional: true

asserts:
- ${ 1 <= frame_bits <= 2**30 }
- ${ max_frames >= 0 }

templates:
  imports: from gnuradio import noma
  make: |-
    noma.error_counter(
        frame_bits=${frame_bits},
        soft=${soft},
        max_frames=${max_frames},
    )

documentation: |
  Compares what was sent with what was received. The output is each frame's bit error
  rate, and counts() gives the totals. It stores what was sent, so no delay in the link
  can stall it.

  Frame Limit: count only this many; 0 for all.

file_format: 1
