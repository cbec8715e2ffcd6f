id: noma_ldpc_decoder
label: LDPC Decoder
category: '[NOMA]/Coding'

parameters:
- id: code
  label: Code
  dtype: string
  default: nr:520,1560
- id: max_iterations
  label: Iterations
  dtype: int
  default: '20'
- id: algorithm
  label: Algorithm
  dtype: enum
  default: '''min-sum'''
  options: ['''min-sum''', '''sum-product''']
  option_labels: [min-sum, sum-product]
  hide: ${ 'part' if 'min-sum' in str(algorithm) else 'none' }
- id: early_stop
  label: Early Stop
  dtype: enum
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  category: Options
  hide: part
- id: threads
  label: Threads
  dtype: int
  default: '1'
  category: Options
  hide: part
- id: tags
  label: Tags
  dtype: enum
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  category: Options
  hide: part

inputs:
- label: llr
  domain: stream
  dtype: float

outputs:
- label: bits
  domain: stream
  dtype: byte

asserts:
- ${ isinstance(noma._grc.codes(code), noma.codes.Code) }
- ${ 1 <= max_iterations <= 10000 }
- ${ 1 <= threads <= 256 }

templates:
  imports: from gnuradio import noma
  make: |-
    <%! from gnuradio.noma import _grc %>\
    noma.ldpc_decoder(
        code=${_grc.source(code)},
        max_iterations=${max_iterations},
        algorithm=${algorithm},
        early_stop=${early_stop},
        threads=${threads},
        tags=${tags},
    )

documentation: |
  Turns each n LLRs into k message bits. An LLR is ln P(1)/P(0). NaN is an erasure.

  Code: a name such as nr:520,1560, a matrix file, the ID of a Code block, or any expression.

  Iterations: the most for a frame.

  Algorithm: min-sum works in 8 bits, and is over ten times faster. Sum-product is the
  reference.

  Early Stop: end a frame as soon as all its checks hold.

  Tags: mark each frame with decode_ok and decode_iterations.

file_format: 1
