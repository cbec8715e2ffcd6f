id: noma_joint_decoder
label: Joint Decoder
category: '[NOMA]/Spatial Modulation'

parameters:
- id: code
  label: Code
  dtype: string
  default: nr:520,1560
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
- id: fallback
  label: Fallback Input
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'part' if str(fallback) == 'False' else 'none' }

inputs:
- label: llr
  domain: stream
  dtype: float
  multiplicity: ${ 3 if str(fallback) == 'True' else 2 }

outputs:
- label: bits
  domain: stream
  dtype: byte

asserts:
- ${ noma.ldpc.split_code(noma._grc.codes(code)) }
- ${ 1 <= max_iterations <= 10000 }

templates:
  imports: from gnuradio import noma
  make: |-
    <%! from gnuradio.noma import _grc %>\
    noma.joint_decoder(
        code=${_grc.source(code)},
        max_iterations=${max_iterations},
        algorithm=${algorithm},
        fallback=${fallback},
    )

documentation: |
  Decodes the source's LLRs (input 0) and the relay's (input 1) as one codeword.

  Code: the whole code. noma.ldpc.split_code(code) gives the two parts, for the encoder,
  mappers and detectors.

  Algorithm: min-sum works in 8 bits, and is over ten times faster. Sum-product is the
  reference.

  Fallback Input: a third input, with the second part as the source sends it, for when
  the relay is silent.

file_format: 1
