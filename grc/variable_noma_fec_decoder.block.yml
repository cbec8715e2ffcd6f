id: variable_noma_fec_decoder
label: Decoder Definition (NOMA)
category: '[NOMA]/Coding'

flags: [show_id]

parameters:
- id: code
  label: Code
  dtype: string
  default: nr:520,1560
- id: max_iterations
  label: Iterations
  dtype: int
  default: '20'
- id: list_size
  label: List Size
  dtype: int
  default: '8'
  hide: part
- id: algorithm
  label: Algorithm
  dtype: enum
  default: '''min-sum'''
  options: ['''min-sum''', '''sum-product''']
  option_labels: [min-sum, sum-product]
- id: find_scale
  label: Input
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: [LLRs, BPSK samples]

value: ${ noma.fec_decoder(noma._grc.codes(code)) }

asserts:
- ${ isinstance(noma._grc.codes(code), noma.codes.Code) }
- ${ 1 <= max_iterations <= 10000 }
- ${ 1 <= list_size <= 32 }

templates:
  imports: from gnuradio import noma
  var_make: |-
    <%! from gnuradio.noma import _grc %>\
    self.${id} = ${id} = noma.fec_decoder(
        code=${_grc.source(code)},
        max_iterations=${max_iterations},
        list_size=${list_size},
        algorithm=${algorithm},
        find_scale=${find_scale},
    )

documentation: |
  An object for the stock FEC Extended, Tagged and Async Decoder blocks. Give each block
  its own. A packet must be a whole number of frames; packed packets need k and n to be
  multiples of 8. An LLR is ln P(1)/P(0).

  Input: choose BPSK samples for the BER Curve Generator, which gives +1 and -1 in noise.
  Each frame is then scaled to LLRs by its own moments.

  Code: a name such as nr:520,1560, a matrix file, the ID of a Code block, or any expression.

  Iterations: the most for a frame.

  Algorithm: for LDPC codes, min-sum works in 8 bits, and is over ten times as fast as
  sum-product. For turbo codes they are scaled max-log-MAP and log-MAP.

  List Size: for polar codes. 1 is successive cancellation.

file_format: 1
