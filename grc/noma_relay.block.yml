id: noma_relay
label: Relay
category: '[NOMA]/Spatial Modulation'

parameters:
- id: code
  label: Code
  dtype: string
  default: nr:520,1560
- id: forward
  label: Forward
  dtype: enum
  default: '''checked'''
  options: ['''checked''', '''always''']
  option_labels: [checked, always]
- id: max_iterations
  label: Iterations
  dtype: int
  default: '50'
- id: algorithm
  label: Algorithm
  dtype: enum
  default: '''min-sum'''
  options: ['''min-sum''', '''sum-product''']
  option_labels: [min-sum, sum-product]
  category: Options
  hide: part

inputs:
- label: llr
  domain: stream
  dtype: float

outputs:
- label: code
  domain: stream
  dtype: byte

asserts:
- ${ noma.ldpc.split_code(noma._grc.codes(code)) }
- ${ 1 <= max_iterations <= 10000 }

templates:
  imports: from gnuradio import noma
  make: |-
    <%! from gnuradio.noma import _grc %>\
    noma.relay(
        code=${_grc.source(code)},
        forward=${forward},
        max_iterations=${max_iterations},
        algorithm=${algorithm},
    )

documentation: |
  Decodes the first part of each codeword, and gives the second part's bits.

  Code: the whole code. noma.ldpc.split_code(code) gives the two parts, for the encoder,
  mappers and detectors.

  Forward: checked marks a frame that failed, and the Joint Decoder takes that as
  silence.

  Algorithm: min-sum works in 8 bits, and is over ten times faster. Sum-product is the
  reference.

file_format: 1
