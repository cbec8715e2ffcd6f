id: variable_noma_fec_encoder
label: Encoder Definition (NOMA)
category: '[NOMA]/Coding'

flags: [show_id]

parameters:
- id: code
  label: Code
  dtype: raw
  default: noma.ldpc.nr_code(520, 1560)

value: ${ noma.fec_encoder(code) }

asserts:
- ${ isinstance(code, noma.codes.Code) }

templates:
  imports: from gnuradio import noma
  var_make: |-
    self.${id} = ${id} = noma.fec_encoder(
        code=${code},
    )

documentation: |
  An object for the stock FEC Extended, Tagged and Async Encoder blocks. Give each block
  its own. A packet must be a whole number of frames; packed packets need k and n to be
  multiples of 8.

  Code: the ID of a Code block.

file_format: 1
