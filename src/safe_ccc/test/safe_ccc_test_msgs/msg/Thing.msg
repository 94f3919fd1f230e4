Identity object_id
Movement kinematics
Outline shape
