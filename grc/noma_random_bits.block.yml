id: noma_random_bits
label: Random Bits
category: '[NOMA]/Measurement'

parameters:
- id: seed
  label: Seed
  dtype: int
  default: '0'
  hide: part
- id: stream
  label: Stream
  dtype: int
  default: '0'
- id: count
  label: Count
  dtype: int
  default: '0'
  hide: ${ 'part' if count == 0 else 'none' }

outputs:
- label: bits
  domain: stream
  dtype: byte

asserts:
- ${ seed >= 0 }
- ${ stream >= 0 }
- ${ count >= 0 }

templates:
  imports: from gnuradio import noma
  make: |-
    noma.random_bits(
        seed=${seed},
        stream=${stream},
        count=${count},
    )

documentation: |
  Seeded random bits, one to a byte.

  Stream: each number gives independent bits.

  Count: how many bits; 0 for no end.

file_format: 1
