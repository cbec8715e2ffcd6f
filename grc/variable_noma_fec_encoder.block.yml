id: variable_noma_fec_encoder
label: Encoder Definition (NOMA)
category: '[NOMA]/Coding'

flags: [show_id]

parameters:
- id: code
  label: Code
  dtype: string
  default: nr:520,1560

value: ${ noma.fec_encoder(noma._grc.codes(code)) }

asserts:
- ${ isinstance(noma._grc.codes(code), noma.codes.Code) }

templates:
  imports: from gnuradio import noma
  var_make: |-
    <%! from gnuradio.noma import _grc %>\
    self.${id} = ${id} = noma.fec_encoder(
        code=${_grc.source(code)},
    )

documentation: |
  An object for the stock FEC Extended, Tagged and Async Encoder blocks. Give each block
  its own. A packet must be a whole number of frames; packed packets need k and n to be
  multiples of 8.

  Code: a name such as nr:520,1560, a matrix file, the ID of a Code block, or any expression.

file_format: 1
